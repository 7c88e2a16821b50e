/* Asks the host program whether to give up a long call. */
#ifndef QK_INTERRUPT_H
#define QK_INTERRUPT_H

#include <stdbool.h>

/* Starts as zeros, which never interrupt. */
typedef struct {
  int (*must_stop)(void *context);
  void *context;
  double last_asked; /* s */
  bool has_stopped;  /* stays true until the caller clears it */
} qk_host_interrupt;

/* Whether the host wants the work to stop. The argument is a qk_host_interrupt. It is cheap
 * enough to call for every binary. */
bool qk_host_interrupts(void *interrupt);

#endif

/* Gauss–Legendre quadrature. GSL's tables must be allocated, which would give every caller a way to
 * fail. */
#ifndef QK_GAUSS_H
#define QK_GAUSS_H

typedef struct {
  double position, weight;
} qk_gauss_node;

/* Node k of the rule with `count` nodes on [−1, 1]. The positions fall with k, and the weights sum
 * to 2. */
qk_gauss_node qk_gauss_node_of(int k, int count);

#endif

/* A detector's response to a wave from one direction. A Michelson with the vertex r and the unit
 * arms u and v, of length L, has at the frequency f
 *
 *   R = [D(u) P(u) − D(v) P(v)] exp(2πif n·r) / 2,
 *   P₊(u) = (u·X)² − (u·Y)²,   P×(u) = 2 (u·X) (u·Y),
 *   D(u) = [sinc b₋ exp(ib₊) + sinc b₊ exp(−ib₋)] / 2,   b± = πfL (1 ± n·u),
 *
 * and its strain is R₊ h̃₊ + R× h̃× (Schilling, CQG 14, 1513). With L = 0, R is the antenna pattern F
 * and a delay. Frequencies are in Hz, and lengths in light seconds. */
#ifndef QK_ANTENNA_H
#define QK_ANTENNA_H

#include "response/site.h"

#include <complex.h>

/* A detector at one instant, projected on a wave's frame. It serves any frequency. */
typedef struct {
  const qk_site *site;
  struct {
    double advance; /* n·r, with r measured from the detector's centre */
    struct {
      double cosine;     /* n·u */
      double pattern[2]; /* P₊ and P× */
    } arms[2];
  } michelsons[QK_MOST_MICHELSONS];
} qk_antenna;

/* For the Michelsons that qk_site_michelsons gave. The site must outlive the antenna. */
void qk_antenna_of(const qk_site *site, const qk_michelson *michelsons, const qk_wave_frame *frame,
                   qk_antenna *antenna);

/* The same from a time. */
void qk_antenna_at(const qk_site *site, const qk_wave_frame *frame, qk_epoch epoch, double time,
                   qk_antenna *antenna);

/* R₊ and R× of each channel. */
typedef struct {
  double complex of[QK_MOST_MICHELSONS][2];
} qk_channel_responses;

/* Without the phase from the position of the detector's centre, which all channels share. */
void qk_antenna_response(const qk_antenna *antenna, double frequency, qk_channel_responses *out);

/* What a Michelson counts for in a channel. In space the channels are A = (R₂ − R₀)/√2 and
 * E = (R₀ − 2R₁ + R₂)/√6, and on the ground each Michelson is one. */
double qk_channel_weight(const qk_site *site, int channel, int michelson);

/* n·r of a detector's centre: how many seconds before the origin it sees the wave. */
typedef struct {
  double fixed, cosine, sine, rate; /* as in a qk_site_path */
} qk_time_advance;

qk_time_advance qk_advance_of(const qk_site *site, const qk_wave_frame *frame, qk_epoch epoch);
double qk_advance_at(const qk_time_advance *advance, double time);

/* D, for a = 2πfL and an arm at this cosine to the source. */
double complex qk_arm_transfer(double a, double cosine);

#endif

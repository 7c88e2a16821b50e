/* Constants of nature and units, in SI. GSL's solar mass times its G is not accurate enough. */
#ifndef QK_CONSTANTS_H
#define QK_CONSTANTS_H

#define QK_PI 3.14159265358979323846
#define QK_TWO_PI (2 * QK_PI)
#define QK_LIGHT_SPEED 299792458.0         /* m/s */
#define QK_SOLAR_GM 1.3271244e20           /* m³/s², IAU 2015 nominal value */
#define QK_MEGAPARSEC 3.085677581491367e22 /* m */
#define QK_YEAR (365.25 * 86400)           /* s */
#define QK_SOLAR_METRES (QK_SOLAR_GM / (QK_LIGHT_SPEED * QK_LIGHT_SPEED))
#define QK_SOLAR_SECONDS (QK_SOLAR_METRES / QK_LIGHT_SPEED)

#endif

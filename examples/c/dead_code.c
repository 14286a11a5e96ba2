#include <stdbool.h>
#include <stdint.h>

/* The postage in cents. Two of its rules never apply. */
int postage(uint16_t grams, bool express) {
    int cents = 120;
    if (grams > 500)
        cents = 480;
    else if (grams > 2000)
        cents = 900;
    if (express) cents *= 2;
    if (cents > 1000) cents = 1000;
    return cents;
}

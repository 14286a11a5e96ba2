/* How often plain random inputs take each path of two examples. A path is told by the outcomes of the
   conditions, which the macros note. */
#include <stdint.h>
#include <stdio.h>
#include <string.h>

enum { TESTS = 10000, MOST_DECISIONS = 12 };

static unsigned path;
static int note(int outcome) {
    path = 2 * path + (unsigned)outcome;
    return outcome;
}

#define if(condition) if (note(!!(condition)))
#define while(condition) while (note(!!(condition)))
#include "../../examples/c/binary_search.c"
#include "../../examples/c/triangle.c"
#undef if
#undef while

/* The high bits of a linear congruential generator, with Knuth's constants. */
static int draw(int64_t low, int64_t high) {
    static uint64_t state = 1;
    state = state * 6364136223846793005u + 1442695040888963407u;
    return (int)(low + (int64_t)((state >> 32) * (uint64_t)(high - low + 1) >> 32));
}

static void measure(const char *name, int64_t low, int64_t high) {
    int counts[2 << MOST_DECISIONS] = {0}, met = 0, least = TESTS, most = 0;
    for (int test = 0; test < TESTS; test++) {
        int inputs[SIZE + 1];
        for (int at = 0; at <= SIZE; at++) inputs[at] = draw(low, high);
        path = 1;
        if (strcmp(name, "search") == 0)
            search(inputs, inputs[SIZE]);
        else
            classify(inputs[0], inputs[1], inputs[2]);
        counts[path]++;
    }
    for (int at = 0; at < 2 << MOST_DECISIONS; at++) {
        if (counts[at] == 0) continue;
        met++;
        if (counts[at] < least) least = counts[at];
        if (counts[at] > most) most = counts[at];
    }
    printf("%s, %lld..%lld: %d paths, %d to %d times each\n", name, (long long)low, (long long)high, met, least, most);
}

int main(void) {
    measure("classify", -5, 60);
    measure("classify", INT32_MIN, INT32_MAX);
    measure("search", 0, 999);
    measure("search", INT32_MIN, INT32_MAX);
    return 0;
}

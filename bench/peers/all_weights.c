/* Counts the winning biases of a dice game by trying them all, for each throw of an even grid of draws.
 * Usage: all_weights four_two_one|less_than_8 MAX_WEIGHT STEPS
 * The games are those of bench/choices. Only the free weights are looped over. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { FACES = 6, MOST_DICE = 5 };

/* The draw of die i is draws[i] / scale, so that no float decides a face. */
typedef struct {
    int draws[MOST_DICE];
    int scale;
} Throw;

static inline void roll(const Throw *throw, const int weights[FACES], int dice, int faces[]) {
    int sums[FACES], total = 0;
    for (int i = 0; i < FACES; i++) sums[i] = total += weights[i];
    for (int die = 0; die < dice; die++) {
        int face = 1;
        while (sums[face - 1] * throw->scale <= throw->draws[die] * total) face++;
        faces[die] = face;
    }
}

static long four_two_one(const Throw *throw, int max) {
    long wins = 0;
    for (int one = 1; 2 * one <= max; one++)
        for (int two = 1; 2 * two <= max; two++)
            for (int four = 1; 2 * four <= max; four++) {
                int f[3];
                roll(throw, (int[]){one, two, 2 * four, four, 2 * two, 2 * one}, 3, f);
                wins += f[0] + f[1] + f[2] == 7 && f[0] != f[1] && f[0] != f[2] && f[1] != f[2];
            }
    return wins;
}

static long less_than_8(const Throw *throw, int max) {
    long wins = 0;
    for (int six = 1; 4 * six <= max; six++)
        for (int five = 1; 3 * five <= max; five++)
            for (int four = 1; 2 * four <= max; four++) {
                int f[5];
                roll(throw, (int[]){4 * six, 3 * five, 2 * four, four, five, six}, 5, f);
                wins += f[0] + f[1] + f[2] + f[3] + f[4] <= 8;
            }
    return wins;
}

/* Gives each of the first `dice` dice the middle of each step in turn. */
static long over_grid(long (*game)(const Throw *, int), Throw *throw, int dice, int max) {
    if (dice == 0) return game(throw, max);
    long wins = 0;
    for (int draw = 1; draw < throw->scale; draw += 2) {
        throw->draws[dice - 1] = draw;
        wins += over_grid(game, throw, dice - 1, max);
    }
    return wins;
}

int main(int count, char **arguments) {
    int is_421 = count == 4 && strcmp(arguments[1], "four_two_one") == 0;
    if (!is_421 && (count != 4 || strcmp(arguments[1], "less_than_8") != 0)) {
        fputs("usage: all_weights four_two_one|less_than_8 MAX_WEIGHT STEPS\n", stderr);
        return 2;
    }
    Throw throw = {.scale = 2 * atoi(arguments[3])};
    printf("%ld\n", over_grid(is_421 ? four_two_one : less_than_8, &throw, is_421 ? 3 : 5, atoi(arguments[2])));
    return 0;
}

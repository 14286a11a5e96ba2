/* Forty independent decisions, so 2^40 feasible paths. */
#define COUNT 40

int count_above(const int readings[COUNT]) {
    int above = 0;
    for (int row = 0; row < 5; row++)
        for (int column = 0; column < 8; column++)
            if (readings[8 * row + column] > 1000 * column) above++;
    return above;
}

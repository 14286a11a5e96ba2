#define SIZE 7

/* Where key stands in a sorted table, or -1. */
int search(const int table[SIZE], int key) {
    int low = 0, high = SIZE - 1;
    while (low <= high) {
        int middle = low + (high - low) / 2;
        if (table[middle] == key) return middle;
        if (table[middle] < key)
            low = middle + 1;
        else
            high = middle - 1;
    }
    return -1;
}

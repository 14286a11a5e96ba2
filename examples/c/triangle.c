/* The kind of triangle that three sides make. */
enum shape { NONE, EQUILATERAL, ISOSCELES, RIGHT, SCALENE };

enum shape classify(int a, int b, int c) {
    if (a <= 0 || b <= 0 || c <= 0) return NONE;
    long x = a, y = b, z = c;
    if (x + y <= z || y + z <= x || z + x <= y) return NONE;
    if (a == b && b == c) return EQUILATERAL;
    if (a == b) return ISOSCELES;
    if (b == c) return ISOSCELES;
    if (c == a) return ISOSCELES;
    if (x * x + y * y == z * z) return RIGHT;
    return SCALENE;
}

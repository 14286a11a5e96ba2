use super::translate;
use crate::testgen::program::{Exit, Expression};

/// The value of a constant expression after these declarations.
fn value(declarations: &str, expression: &str) -> i128 {
    let text =
        format!("{declarations}\nlong f(void) {{ static const long v = {expression}; return v; }}");
    let program = translate(&text, Some("f"), &[]).unwrap_or_else(|it| panic!("{text}: {it:?}"));
    match &program.blocks[0].exit {
        Exit::Return(Some(Expression::Constant(value))) => *value,
        other => panic!("{text} gives {other:?}"),
    }
}

/// The line and the message.
fn refused(text: &str) -> String {
    match translate(text, Some("f"), &[]) {
        Ok(_) => panic!("{text} is accepted"),
        Err(it) => format!("{}: {}", it.place.map_or(0, |it| it.line), it.message),
    }
}

#[test]
fn macros_are_expanded_as_tokens() {
    for (declarations, expression, expected) in [
        ("#define N 2+3", "N * 2", 8),
        ("#define N \\\r\n 4 // four", "N", 4),
        ("#define SQUARE(x) x * x", "SQUARE(1 + 2)", 5),
        ("#define TWICE(x) ((x) + (x))", "TWICE(TWICE(3))", 12),
        ("#define JOIN(a, b) a ## b", "JOIN(1, 2) + JOIN(, 3)", 15),
        ("#define LENGTH(x) sizeof #x", "LENGTH(a  + b)", 6),
        ("#define LAST(a, ...) __VA_ARGS__", "LAST(1, 2)", 2),
        ("enum { N = 1 };\n#define N (N + 1)", "N", 2),
        ("#define G H\n#define H(x) -x", "G(2)", -2),
        ("#define N 1\n#undef N\n#define N 2", "N", 2),
        (
            "#if 0\nit's\n#if 1\n#else\n#endif\n#elif defined(INT_MAX) && !X\n#define N 1\n#else\n#error\n#endif",
            "N",
            1,
        ),
        (
            "#if 2147483647 + 1 > 0 ? 1 : 1 / 0\n#define N 1\n#endif",
            "N",
            1,
        ),
    ] {
        assert_eq!(value(declarations, expression), expected, "{declarations}");
    }
}

#[test]
fn constants_have_the_types_of_c() {
    for (declarations, expression, expected) in [
        ("", "-1 < 1u", 0),
        ("", "-1L < 1u", 1),
        ("", "sizeof 2147483648 + sizeof 0x80000000", 12),
        ("", "sizeof (int) - 1", 3),
        ("", "'\\377' + '\\x41' + '\\n' + 010 + 0b11", 85),
        ("", "(long const unsigned) -1 >> 63", 1),
        ("", "(bool) 256 + (uint8_t) 257 + sizeof (int_fast16_t)", 10),
        ("", "INT_MIN + UINT64_C(0) > UINT_MAX", 1),
        (
            "typedef unsigned char T; const int a = 1;",
            "(T) - 1 + (a) - 1",
            255,
        ),
        ("typedef enum { A, B = 5, C } E;", "((E) -1 > 0) + C", 7),
        ("enum e { A = -1 } current;", "(enum e) -1", -1),
        ("typedef enum { false, true } bool;", "(bool) 2", 2),
        (
            "const int t[][2] = { 1, 2, { 3 }, [3][1] = 4, 5 };",
            "sizeof t + t[4][0] + t[1][1]",
            45,
        ),
        (
            "const char s[][4] = { \"a\" \"b\", { \"c\" } };",
            "s[0][1] + s[1][0]",
            197,
        ),
        (
            "struct s { float x; }; int g(int *p) { @ ( } int h(a) int a; { }",
            "1",
            1,
        ),
    ] {
        assert_eq!(value(declarations, expression), expected, "{expression}");
    }
}

#[test]
fn refusals_name_the_construct_and_the_line() {
    for (text, expected) in [
        ("int f(int *p) { return 0; }", "1: a pointer"),
        ("int *f(int a) { return 0; }", "1: a pointer"),
        ("int f(int a) {\nreturn *&a; }", "2: a pointer"),
        (
            "int f(int a[]) { return 0; }",
            "1: an array of unknown size",
        ),
        (
            "int f(int a[2]) { return a + 1; }",
            "1: the array `a` as a pointer",
        ),
        ("int f(int a) {\ndouble d; }", "2: floating point"),
        (
            "#define HALF 0.5\nint f(int a) {\nreturn a * HALF; }",
            "3: floating point",
        ),
        (
            "typedef struct { int x; } P;\nint f(P p) { }",
            "1: a struct",
        ),
        ("int f(int a) { union u x; }", "1: a union"),
        ("int f(int a) { x: a++;\ngoto x; }", "2: `goto`"),
        (
            "int g(int a) { return f(a); }\nint f(int a) { return g(a); }",
            "1: recursion",
        ),
        (
            "int abs(int);\nint f(int a) { return abs(a); }",
            "2: a call of an outside function (`abs`)",
        ),
        ("int g;\nint f(int a) { return g; }", "2: a global variable"),
        ("int f(int a) { static int n; }", "1: a static variable"),
        ("int f(volatile int a) { }", "1: `volatile`"),
        ("int f(int n) { int a[n]; }", "1: a variable-length array"),
        ("int f(int n, int a[n]) { }", "1: a variable-length array"),
        ("int f(int n, ...) { }", "1: a variadic function"),
        ("int f(a) int a; { }", "1: an old-style"),
        ("int f(int i) { return i++ + i++; }", "1: an unsequenced"),
        (
            "int f(int i, int a[2]) { a[i] = i++; }",
            "1: an unsequenced",
        ),
        ("int f(int i) { i = i++; }", "1: an unsequenced"),
        (
            "int g(int a[]) { return a[0]++; }\nint f(int a[2]) { return a[0] + g(a); }",
            "2: an unsequenced",
        ),
        ("int f(int a) {\na = 1\nreturn a; }", "2: syntax error"),
        ("int f(int a) {\nif (a { } }", "2: syntax error"),
        ("int f(int a) { return b; }", "1: `b` is not declared"),
        (
            "const int a = b, c = 1;\nconst int b = a; int f(void) { return a; }",
            "2: the value of `b` is not",
        ),
        ("int f(const int a) { a = 1; }", "1: `a` cannot be assigned"),
        (
            "int f(int a) { switch (a) { case 1: case 1:; } }",
            "1: `case 1` repeats",
        ),
        ("#if 1\nint f(void) { }", "1: this `#if`"),
    ] {
        let found = refused(text);
        assert!(found.starts_with(expected), "{text}: {found}");
    }
}

#[test]
fn depth_and_size_are_bounded() {
    let returning = |expression: String| format!("int f(int a) {{ return {expression}; }}");
    let chain = |count: usize, link: fn(usize) -> String| String::from_iter((0..count).map(link));
    for text in [
        returning("a + ".repeat(5000) + "a"),
        returning("- ".repeat(5000) + "a"),
        returning("(".repeat(5000) + "a" + &")".repeat(5000)),
        chain(3000, |n| {
            format!("int g{n}(void) {{ return g{}(); }}", n + 1)
        }) + &returning("g0()".into()),
        chain(3000, |n| format!("const int c{n} = c{};", n + 1)) + &returning("c0".into()),
    ] {
        assert!(refused(&text).contains("nested too deeply"));
    }
    let calls = chain(40, |n| {
        format!("void g{}(void) {{ g{n}(); g{n}(); }}", n + 1)
    });
    assert!(
        refused(&format!(
            "void g0(void) {{ }} {calls} void f(void) {{ g40(); }}"
        ))
        .contains("too large")
    );
    let macros = chain(40, |n| format!("#define M{} M{n} M{n}\n", n + 1));
    assert!(refused(&format!("{macros} M40")).contains("too much text"));
}

#[test]
fn only_whole_conditions_are_decisions() {
    for (body, expected) in [
        ("if (a && b-- || plain(a)) return 1;", 1),
        ("a = a && (b || sign(a));", 2),
        ("while (1) { do { a * b; } while (0); break; }", 0),
        ("if (0) -b++ + !a--, 1;", 1),
    ] {
        let text = format!(
            "static int plain(int x) {{ return x; }} static int sign(int x) {{ return x < 0 ? -1 : 1; }}
             int f(int a, int b) {{ {body} return 0; }}"
        );
        let program = translate(&text, None, &["a > 0 ? plain(b) : 1".into()]).unwrap();
        let decisions = program
            .blocks
            .iter()
            .filter(|it| matches!(it.exit, Exit::Decide { .. }));
        assert_eq!(decisions.count(), expected, "{body}");
    }
}

#[test]
fn branches_are_shared_by_calls_and_spelled_as_written() {
    let text = "#define TOP 9
        static int g(int x) { switch (x % TOP) { case 1: case TOP: x++; case 2: break; } return x; }
        int f(int a) { return g(a) + g(1); } int main(void) { }";
    let branches = translate(text, None, &[]).unwrap().branches;
    let outcomes = Vec::from_iter(branches.iter().map(|it| &it.outcome));
    assert_eq!(outcomes, ["case 1, case TOP", "case 2", "default"]);
    assert_eq!(branches[0].condition, "switch (x % TOP)");
}

#[test]
fn faults_of_a_request_have_no_place() {
    let text = "int first(int a) { return a; } int second(int a) { if (a) a++; return a; }";
    for (function, assumption, expected) in [
        (None, "1", "several functions: `first`, `second`"),
        (Some("frist"), "1", "did you mean `first`?"),
        (
            Some("first"),
            "a >",
            "in the assumption `a >`: syntax error",
        ),
        (Some("first"), "a = 1", "changes a parameter"),
        (Some("first"), "second(a)", "with conditions"),
    ] {
        let refusal = translate(text, function, &[assumption.into()]).unwrap_err();
        assert!(
            refusal.place.is_none() && format!("{refusal:?}").contains(expected),
            "{refusal:?}"
        );
    }
}

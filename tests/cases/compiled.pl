% Clauses that the compiler treats specially.

is_deterministic(Goal) :- call_cleanup(Goal, Done = true), Done == true, !.

factorial(0, 1).
factorial(N, F) :- N > 0, M is N-1, factorial(M, G), F is N*G.

split([], _, [], []).
split([X|Xs], Pivot, [X|Small], Large) :- X =< Pivot, split(Xs, Pivot, Small, Large).
split([X|Xs], Pivot, Small, [X|Large]) :- Pivot < X, split(Xs, Pivot, Small, Large).

colour(apple, red).
colour(lime, green).

ratio(X, Y, Z) :- Quotient #= X // Y + abs(X), Quotient #\= 5, Z = Quotient.
twice(X, Y) :- Double #= 2*X, Double #< 10, Y = Double.

case(a_base_case_beside_a_guard_leaves_no_choice, (is_deterministic(factorial(5, F)), F == 120), true).
case(complementary_guards_leave_no_choice, (is_deterministic(split([3,1,2], 2, S, L)), S-L == [1,2]-[3]), true).
case(complementary_guards_still_take_floats, (split([3.0,1,1+1], 2, S, L), S-L == [1,1+1]-[3.0]), true).
case(a_second_argument_selects_a_clause, is_deterministic(colour(_, red)), true).
case(a_constraint_on_integers_is_arithmetic, (ratio(-7, 2, Z), Z == 4, \+ ratio(4, 4, _)), true).
case(the_same_constraint_on_a_variable_is_posted, (twice(X, Y), fd_sup(X, 4), X = 3, Y == 6), true).
case(a_constraint_still_refuses_a_float, twice(1.0, _), error(_)).

order_of(Left, Right, Result) :- compare(Order, Left, Right), Result = Order.
order_inside(Result) :- compare(Order, f(Order), a), Result = Order.
case(compare_into_a_new_variable,
     ( order_of(1, 2, <), order_of(f(X), f(X), =), order_of(a, 1.0, >), order_inside(>) ), true).

picked(six(_, B, _, _, _, F), B-F).
picked(seven(A, _, _, _, _, _, G), A-G).
picked(1.5, float).
picked(-8, integer).
case(switch_fetches_arguments,
     ( picked(six(1, 2, 3, 4, 5, 6), 2-6), picked(seven(1, 2, 3, 4, 5, 6, 7), 1-7),
       picked(1.5, float), picked(-8, integer), \+ picked(six(1), _), \+ picked(0, _) ), true).

tripled(X, Y) :- Y is X * 3.
case(product_leaves_small_integers,
     ( tripled(576460752303423488, 1729382256910270464),
       tripled(-576460752303423488, -1729382256910270464), tripled(0.5, 1.5) ), true).

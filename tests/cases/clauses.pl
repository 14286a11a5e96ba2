% The database, and operators.

fixed(1).

case(order, (assertz(p(2)), asserta(p(1)), assert(p(3)), findall(X, p(X), [1,2,3])), true).
case(update_view, (assertz(p(1)), assertz(p(2)), forall(retract(p(X)), ( Y is X+2, assertz(p(Y)) )), findall(X, p(X), [3,4])), true).
case(retract_sees_erased, (assertz(p(ant)), assertz(p(bee)), findall(X, ( retract(p(X)), ignore(retract(p(bee))) ), [ant,bee])), true).
case(retract_rules, (assertz((p(X) :- q(X))), \+ retract(p(_)), retract((p(a) :- B)), B == q(a), \+ clause(p(_), _)), true).
case(retractall_matches, (assertz(p(1,1)), assertz(p(1,2)), assertz((p(Y,Y) :- q)), retractall(p(X,X)), var(X), findall(A-B, p(A,B), [1-2])), true).
case(retractall_declares, (retractall(p(_)), p(_)), false).
case(abolish_removes, (assertz(p(1)), abolish(p/1), p(_)), error(existence_error(procedure, p/1))).
case(abolish_builtin, (abolish(abolish/1)), error(permission_error(modify, static_procedure, abolish/1))).
case(assert_static, (assertz(fixed(2))), error(permission_error(modify, static_procedure, fixed/1))).
case(assert_body, (assertz((p :- 4))), error(type_error(callable, 4))).
case(clause_static, (clause(fixed(X), true), X == 1), true).
case(clause_builtin, (clause(atom(_), _)), error(permission_error(access, private_procedure, atom/1))).
case(clause_body, (clause(f(_), 5)), error(type_error(callable, 5))).
case(current_predicates, (current_predicate(fixed/A), A == 1, \+ current_predicate(atom/_), \+ current_predicate(append/3), current_predicate(I), I == fixed/1), true).
case(current_predicate_type, (current_predicate(0/dog)), error(type_error(predicate_indicator, 0/dog))).
case(op_defines, (op(200, xfy, [aa,bb]), current_op(P, T, bb), P-T == 200-xfy, op(0, xfy, bb), \+ current_op(_, _, bb)), true).
case(op_priority, (op(1201, xfy, a)), error(domain_error(operator_priority, 1201))).
case(op_comma, (op(1000, xfy, ',')), error(permission_error(modify, operator, ','))).
case(current_op_specifier, (current_op(_, yfy, _)), error(domain_error(operator_specifier, yfy))).

% A dynamic predicate that stays the same for long is compiled, and must still see every change.
settle(Goal) :- forall(between(1, 5000, _), ignore(Goal)).

case(settled_predicate_sees_changes,
     ( assertz(settled(1)), assertz((settled(X) :- X = 2)), settle(settled(_)),
       assertz(settled(3)), findall(A, settled(A), [1, 2, 3]), settle(settled(_)),
       retract(settled(1)), findall(B, settled(B), [2, 3]), settle(settled(_)),
       abolish(settled/1), assertz(settled(4)), findall(C, settled(C), [4]) ), true).
case(much_called_predicate_still_selects_by_a_late_argument,
     ( assertz(wide(a, b, c, d)), assertz(wide(e, f, g, h)), settle(wide(_, _, _, d)),
       call_cleanup(wide(_, _, _, d), Done = true), ( var(Done) -> throw(choice_point) ; true ) ), true).
case(settled_call_keeps_its_view,
     ( assertz(viewed(1)), assertz(viewed(2)), settle(viewed(_)),
       findall(X, (viewed(X), retractall(viewed(_)), assertz(viewed(3)), garbage_collect), [1, 2]),
       findall(Y, viewed(Y), [3]) ), true).

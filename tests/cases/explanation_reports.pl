% print_explanation/1,2 and explanation_constraints/2 on trees that are written out by hand.

tree(Nodes, explanation(Nodes, [constraint(1, X #< Y, none, posted), constraint(2, X in 1..3, none, given),
                                constraint(3, Y #\= 2, at('lost.pl', 7, 1), posted)],
                        [branch(1, 0, decision(X = 1))], ['X'=X, 'Y'=Y])).
printed(Tree, Most, Text) :- with_output_to(atom(Text), print_explanation(Tree, Most)).
says(Tree, Part) :- printed(Tree, 60, Text), once(sub_atom(Text, _, _, _, Part)).
refused(Nodes) :- tree(Nodes, Tree), print_explanation(Tree).
leaf(Conclusion, Rule) :- refused([node(1, 0, Conclusion, Rule, [])]).
chain(Last, Last, [node(Last, 0, failure, outside, [])]) :- !.
chain(Id, Last, [node(Id, 0, failure, consistency([1], []), [Next])|Nodes]) :- Next is Id + 1, chain(Next, Last, Nodes).

case(constraints_come_in_table_order_and_share_variables,
    (tree([node(1, 0, failure, consistency([3,2], []), [2]), node(2, 0, gone(_, 1..1), consistency([1,3], []), [])], T),
     T = explanation(_, _, _, [_=X, _=Y]), explanation_constraints(T, Cs), Cs == [X #< Y, Y #\= 2]), true).
case(an_empty_tree_uses_nothing, (tree([], T), explanation_constraints(T, []), says(T, 'no proof')), true).
case(a_file_that_is_not_loaded_keeps_its_place,
    (tree([node(1, 0, failure, consistency([3], []), [])], T), says(T, 'Y #\\= 2 (lost.pl:7)')), true).
case(values_are_listed,
    (tree([node(1, 0, gone(_, inf.. -2\/4..4\/6..sup), outside, [])], T), says(T, '_A loses inf.. -2, 4 and 6..sup')), true).
case(symbols_are_listed,
    (tree([node(1, 0, gone(_, [heads,'on edge']), outside, [])], T), says(T, 'heads and \'on edge\'')), true).
case(a_draw_is_shown,
    (tree([node(1, 0, failure, consistency([1], [draw(0.5, [support(1, 0, 1/4), support(2, 1, 1)])]), [])], T),
     says(T, 'it drew 0.5, but 1 needs a draw from 0 up to 1/4 and no draw selects 2')), true).
case(a_long_list_is_abridged,
    (numlist(1, 500, L), says(explanation([node(1, 0, failure, consistency([1], []), [])],
                                          [constraint(1, all_different(L), none, posted)], [], []), '11, ...])')), true).
case(a_long_chain_is_cut,
    (chain(1, 50000, Nodes), tree(Nodes, T), printed(T, 8, Text), atom_length(Text, N), N < 1500,
     once(sub_atom(Text, _, _, _, '49992 steps are left out'))), true).
case(unbound_tree, print_explanation(_), error(instantiation_error)).
case(no_tree, explanation_constraints(foo, _), error(type_error(explanation, foo))).
case(nodes_are_numbered_in_order, refused([node(2, 0, failure, outside, [])]), error(type_error(explanation_node, _))).
case(a_node_is_not_its_own_premise, refused([node(1, 0, failure, dead_end, [1])]), error(type_error(explanation_reference, 1))).
case(unknown_branch, refused([node(1, 2, failure, outside, [])]), error(type_error(explanation_reference, 2))).
case(unknown_constraint, leaf(failure, consistency([4], [])), error(type_error(explanation_reference, 4))).
case(unknown_rule, leaf(failure, guess), error(type_error(explanation_rule, guess))).
case(a_case_needs_its_premise, leaf(failure, labeling([1])), error(type_error(explanation_rule, _))).
case(values_are_a_domain, leaf(gone(_, many), outside), error(type_error(explanation_conclusion, _))).
case(cyclic_values, (D = D\/1, catch(leaf(gone(_, D), outside), error(type_error(explanation_conclusion, _), _), true)), true).
case(a_branch_is_not_its_own_parent,
    print_explanation(explanation([], [], [branch(1, 1, alternative(none))], [])), error(type_error(explanation_reference, 1))).

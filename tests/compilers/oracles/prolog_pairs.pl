% Says why a grouping pair is needed: by SWI-Prolog's reader, or by a rule that keeps the
% text right for other Prolog systems too.
:- module(prolog_pairs, [judged_pairs/2]).
:- use_module(library(debug)).
:- use_module(library(lists)).
:- use_module(prolog_reader).

%!  judged_pairs(+Clause, -Pairs)
%   Pairs has [From, To, Reason] for each grouping pair. The reason for a spare one is "none".
judged_pairs(Clause, Pairs) :-
    Clause = clause(Term, Layout, _, _),
    findall([From,To,Reason],
            ( subterm(Clause, Term, Layout, top, Content, Pair, Slot),
              Pair = parentheses_term_position(From, To, _),
              once(reason(Clause, Content, Pair, Slot, Reason))
            ),
            Pairs).

% Spaces take the pair's place, so that two tokens joining is never what makes it needed.
reason(Clause, _, Pair, _, "reader") :-
    % A clause that did not read back even unchanged would make every pair look needed.
    assertion(reads_the_same(Clause, Pair, "(", ")")),
    \+ reads_the_same(Clause, Pair, " ", " ").
reason(Clause, Content, Pair, argument, "argument above 999") :-
    content_operator(Clause, Content, Pair, Priority, _),
    Priority > 999.
reason(Clause, Content, Pair, Slot, "ISO priority") :-
    content_operator(Clause, Content, Pair, Inner, _),
    slot_operator(Clause, Slot, Outer, _, Letter),
    ( Letter == x -> Inner >= Outer ; Inner > Outer ).
reason(clause(_, _, Module, _), Content, Pair, operand(_, _, _), "operator as operand") :-
    Pair = parentheses_term_position(_, _, _-_),
    atom(Content),
    current_op(_, _, Module:Content).
reason(Clause, _, parentheses_term_position(From, _, Inner), _, "digit after minus") :-
    arg(1, Inner, Start),
    char_at(Clause, Start, Digit),
    char_type(Digit, digit),
    follows_prefix_minus(Clause, From).
reason(Clause, Content, Pair, Slot, "two readings at one priority") :-
    content_operator(Clause, Content, Pair, Priority, Inner),
    slot_operator(Clause, Slot, Priority, Outer, y),
    ( [Right,Left] = [Inner,Outer] ; [Right,Left] = [Outer,Inner] ),
    memberchk(Right, [xfy, fy]),
    memberchk(Left, [yfx, yf]).
reason(_, Content, parentheses_term_position(_, _, _-_), operand(Side, Name, _), "operator elsewhere") :-
    atom(Content),
    (   memberchk(Content, [?, @, #, ++, --, ::, .., not, block, do, mode, nospy, spy, export, import, tnot, pred, show])
    ->  true
    ;   Side == left,
        memberchk(Name, [/, //]),
        sub_atom(Content, 0, 1, _, First),
        char_type(First, prolog_symbol)
    ).
reason(Clause, Content, Pair, Slot, "priority of xor") :-
    content_operator(Clause, Content, Pair, Inner, _),
    slot_operator(Clause, Slot, Outer, _, _),
    ( Slot = operand(_, xor, 2) ; Content = xor(_, _) ),
    between(400, 500, Inner),
    between(400, 500, Outer).
reason(_, _, _, _, "none").

reads_the_same(Clause, parentheses_term_position(From, To, _), Open, Close) :-
    Clause = clause(Term, Layout, Module, Text),
    arg(1, Layout, Start),
    arg(2, Layout, End),
    slice(Text, Start, From, Before),
    slice(Text, From + 1, To - 1, Inside),
    slice(Text, To, End, After),
    atomics_to_string([Before, Open, Inside, Close, After, " ."], Changed),
    catch(term_string(Again, Changed, [module(Module), quasi_quotations(_)]),
          error(syntax_error(_), _), fail),
    plain(Term, Old),
    plain(Again, New),
    Old =@= New.

slice(Text, From, To, Slice) :-
    Start is From,
    Length is To - Start,
    sub_string(Text, Start, Length, _, Slice).

follows_prefix_minus(Clause, Offset) :-
    Clause = clause(Term, Layout, _, _),
    subterm(Clause, Term, Layout, top, _, Operand, operand(right, -, 1)),
    arg(1, Operand, Offset).

% The operator at the root of what the pair holds. Fails if there is none.
content_operator(Clause, Content, parentheses_term_position(_, _, Layout), Priority, Type) :-
    application(Clause, Layout),
    Layout = term_position(From, _, NameFrom, _, _),
    compound_name_arity(Content, Name, Arity),
    ( From == NameFrom -> Side = right ; Side = left ),
    slot_operator(Clause, operand(Side, Name, Arity), Priority, Type, _).

% The operator that a slot belongs to, and the letter of its type that stands for the slot.
slot_operator(clause(_, _, Module, _), operand(Side, Name, Arity), Priority, Type, Letter) :-
    current_op(Priority, Type, Module:Name),
    atom_chars(Type, Letters),
    succ(Arity, Length),
    length(Letters, Length),
    ( Side == left -> Letters = [Letter|_] ; last(Letters, Letter) ),
    Letter \== f.

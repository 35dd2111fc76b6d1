% Usage: swipl --threads=false prolog.pl -- terms|pairs FILE...
%        swipl --threads=false prolog.pl -- uses LIBRARY COPY FILE...
% Prints what SWI-Prolog's reader makes of each FILE, as one line of JSON. Offsets count
% characters.
%   terms: the number of syntax errors, a digest of the terms, the operator applications
%   pairs: each grouping pair of parentheses, and why it is needed
%   uses:  as terms, but with COPY in the place of LIBRARY, and no fixity of op/3 in the digest
:- module(oracle, []).
:- use_module(library(aggregate)).
:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(library(terms)).
:- use_module(library(unix)).
:- use_module(prolog_pairs).
:- use_module(prolog_reader).
:- initialization(main, main).

main([uses, Library, Copy|Files]) =>
    move_library(Library, Copy),
    forall(member(File, Files), in_child(answer(uses, File))).
main([Question|Files]) =>
    forall(member(File, Files), in_child(answer(Question, File))).

% Operators are global state, so each file gets a process of its own.
in_child(Goal) :-
    fork(Pid),
    (   Pid == child
    ->  ( catch(Goal, Error, (print_message(error, Error), fail)) -> halt(0) ; halt(1) )
    ;   wait(Pid, exited(0))
    ).

answer(terms, File) :-
    read_source(File, term_and_spans, Items),
    print_terms(Items).
answer(uses, File) :-
    read_source(File, term_and_spans, Items),
    mapsubterms(without_fixity, Items, Bare),
    print_terms(Bare).
answer(pairs, File) :-
    read_source(File, judged_pairs, Items),
    exclude(==(error), Items, Lists),
    append(Lists, Pairs),
    format('{"pairs":~q}~n', [Pairs]).

without_fixity(op(Priority, Type, Names), op(Names)) :- integer(Priority), atom(Type).

print_terms(Items) :-
    aggregate_all(count, member(error, Items), Errors),
    findall(Term, member(Term-_, Items), Terms),
    variant_sha1(Errors-Terms, Digest),
    findall(Span, (member(_-Spans, Items), member(Span, Spans)), Applications),
    format('{"errors":~d,"digest":"~w","applications":~w}~n', [Errors, Digest, Applications]).

term_and_spans(Clause, Plain-Spans) :-
    Clause = clause(Term, Layout, _, _),
    plain(Term, Plain),
    findall([From,To],
            ( subterm(Clause, Term, Layout, top, _, Inner, _),
              application(Clause, Inner),
              Inner = term_position(From, To, _, _, _)
            ),
            Spans).

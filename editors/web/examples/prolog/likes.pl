:- op(700, xfx, likes).
:- op(200, xfy, and).

mary likes (wine and cheese).

% A cheap dinner pleases everybody.
pleases(Dinner, Guests) :-
    price(Dinner, Price),
    Price * Guests - 10 =< 2 ** 6 + Guests.

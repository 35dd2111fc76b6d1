:- op(700, xfx, likes).
:- op(200, xfy, and).

mary likes (wine and cheese).

score(X, Y) :- Y is 1 + X * 2 - (X - 3).

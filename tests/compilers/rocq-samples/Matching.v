From Equations Require Import Equations.

Equations double (n : nat) : nat :=
  double 0 := 0;
  double (S n) := 2 + (double n).

Definition total a b := (double a) + (a * b).

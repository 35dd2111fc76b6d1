From Stdlib Require Import List Arith.
Import ListNotations.

Infix "⊔" := Nat.max (at level 45, left associativity).

Definition score (xs : list nat) (a b : nat) :=
  length (a :: xs ++ [b]) + (a * 2) ⊔ b.

Lemma bounded a b : a <= b -> a ⊔ b + 1 <= b * 2 \/ b = 0.
Admitted.

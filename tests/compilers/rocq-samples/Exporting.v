(* `mod` is a call's argument until its notation is in force, so each term shows what was exported. *)
From HB Require Import structures.

HB.mixin Record HasZero T := { zero : T; same : forall a b : nat, (a * b) + 1 = a * b + 1 }.
HB.structure Definition Pointed := { T of HasZero T }.
Import Pointed.Exports.

Module Library.
  Module One. Notation "a 'mod' b" := (a - b) (at level 55). End One.
  Module Hidden.
    Module Two. Notation "a 'div' b" := (a - b) (at level 55). End Two.
    HB.export Two.
  End Hidden.
  HB.export One.
  Module Exports. HB.reexport. End Exports.
End Library.

Definition before (f : nat -> nat -> nat) mod := 2 * (f mod 3).
Import Library.Exports.
Definition after := 2 * (7 mod 3) + (4 * 5).
Definition hidden (f : nat -> nat -> nat) div := 2 * (f div 3).

HB.factory Record HasOne T := { one : T }.
HB.builders Context T of HasOne T.
  Notation "a 'rem' b" := (a - b) (at level 55).
  Definition inside := 2 * (7 rem 3).
  HB.instance Definition _ := HasZero.Build T one (fun a b => eq_refl (a * b + 1)).
HB.end.
Definition outside (f : nat -> nat -> nat) rem := 2 * (f rem 3).

HB.lock Definition locked := (2 * 3) + 1.
Import locked.

Elpi Command hello.
Elpi Accumulate lp:{{
  % It's "not. Rocq (* at all.
  main _ :- coq.say {{ (1 * 2) + 3 }}.
}}.
Definition last a b := (a * b) + (1).

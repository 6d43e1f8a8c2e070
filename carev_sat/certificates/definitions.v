(* A cellular automaton on a ring, and the sizes at which it is reversible. Check it with: coqc FILE.v
   A reader must trust only these definitions, and the statement of the theorem `main` at the end. *)
Require Import Arith NArith List Bool Lia FMapPositive FSetPositive.
Import ListNotations.

Definition states : N := $states%N.
Definition width : nat := $width.
(* Cell i reads `width` cells from i$first_cell on. On a ring of n cells, that is i + offset n. *)
Definition offset (n : nat) : nat := $offset.
(* The outputs, with that of the neighbourhood 0...0 first. *)
Definition table : list N := ($table)%N.

Definition is_row (n : nat) (x : list N) : Prop := length x = n /\ Forall (fun s => (s < states)%N) x.
Definition cell (x : list N) (i : nat) : N := nth (i mod length x) x 0%N.
(* The m states from place i on, as the digits of a number. *)
Fixpoint number (c : nat -> N) (i m : nat) : N :=
  match m with 0 => 0%N | S k => (number c i k * states + c (i + k)%nat)%N end.
Definition output (c : nat -> N) (i : nat) : N := nth (N.to_nat (number c i width)) table 0%N.
Definition step (x : list N) : list N := map (fun i => output (cell x) (i + offset (length x))) (seq 0 (length x)).
Definition reversible (n : nat) : Prop := forall x y, is_row n x -> is_row n y -> step x = step y -> x = y.

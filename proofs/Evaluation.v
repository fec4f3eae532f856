(** Lets Coq compute the definitions of Statement.v on a given graph. The tests hold fairopt's figures against them. *)

From Coq Require Import Reals Lra.
From mathcomp Require Import all_ssreflect.
From Fairopt Require Import Statement.

Section Table.
Variables (n last_color : nat) (edges : seq (nat * nat)) (color_list : seq nat).

Definition listed (u v : 'I_n.+1) := (u == v) || (((u : nat, v : nat) \in edges) || ((v : nat, u : nat) \in edges)).

Lemma listed_loop : reflexive listed.
Proof. by move=> u; rewrite /listed eqxx. Qed.

Lemma listed_symmetric : symmetric listed.
Proof. by move=> u v; rewrite /listed eq_sym (orbC (_ \in _)). Qed.

(** It has the vertices 0 to n, and the colors 0 to [last_color]. *)
Definition graph :=
  Build_instance listed_loop listed_symmetric (fun u : 'I_n.+1 => ltn_pmod (nth 0 color_list u) (ltn0Sn last_color)).

Definition at_place (k : nat) : vertex graph := Ordinal (ltn_pmod k (ltn0Sn n)).
Definition table (values : seq nat) : labels graph := fun u => at_place (nth 0 values u).

End Table.

(** The library's list of all vertices is sealed against computation. This one is not. *)
Fixpoint ordinals n : seq 'I_n := if n is m.+1 then ord0 :: map (lift ord0) (ordinals m) else [::].

Lemma ordinalsE n : index_enum (ordinal_finType n) = ordinals n.
Proof.
rewrite [index_enum _]unlock -enumT; elim: n => [|n IH]; last by rewrite enum_ordSl IH.
by apply: size0nil; rewrite size_enum_ord.
Qed.

Ltac evaluate :=
  cbv [cost reduced_cost pairs between mcost cycles_weight hub_weight matching_weight distance part_size];
  rewrite unlock; cbv [vertex colors graph]; rewrite !ordinalsE; vm_compute; reflexivity.

Ltac compare_factor := cbv -[Rplus Rminus Rmult Rdiv Rle IZR Q2R]; lra.

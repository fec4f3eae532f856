(** The published figures follow from the general factors. *)

From Coq Require Import Reals Lra Psatz.
From mathcomp Require Import all_ssreflect zify.
From Fairopt Require Import Statement Sums Together.
Set Implicit Arguments.
Unset Strict Implicit.
Local Open Scope R_scope.

Notation kappa := 1.2072.
Notation paper C D := (paper_factor C D false 2.06 kappa).
Notation cluster_first C D := (cluster_first_factor C D 2.06).

Lemma at_least_four n : 4 <= INR n.+4.
Proof. by rewrite !S_INR; have := pos_INR n; lra. Qed.

Lemma ratio_range a b most : 0 < b -> 0 <= a <= most * b -> 0 <= a / b <= most.
Proof.
move=> b0 [a0 below]; split; first exact: Rle_mult_inv_pos.
by apply: (Rmult_le_reg_r b) => //; have -> : a / b * b = a by field; lra.
Qed.

Lemma two_colors D : (2 <= rule_t 2 D <= 2)%N -> paper 2 D <= 8.18 /\ cluster_first 2 D <= 4.06.
Proof.
by case: D => [||||[|[|[|t]]]] //= _; rewrite /paper_factor /cluster_first_factor /median_factor /=; lra.
Qed.

Lemma two_factor_figures C : (2 <= C)%N ->
  [/\ paper C AnySplit <= 27.18, cluster_first C AnySplit <= 7.40,
      paper C CheapestSplit <= 19.67 & cluster_first C CheapestSplit <= 5.62].
Proof.
by case: C => [|[|[|[|C]]]] // _; rewrite /paper_factor /cluster_first_factor /median_factor /largest /=; split; lra.
Qed.

Lemma pairs_and_triples C : (2 <= C)%N -> paper C (Partition 2) <= 15.91 /\ cluster_first C (Partition 2) <= 4.73.
Proof.
by case: C => [|[|[|[|C]]]] // _; rewrite /paper_factor /cluster_first_factor /median_factor /largest /=; lra.
Qed.

Lemma chain_figure C : (2 <= C)%N -> paper C Chain <= 8.39 * INR C - 6.32.
Proof.
rewrite /paper_factor /median_factor /largest minnn; case: C => [|[|[|[|C]]]] // _; try by rewrite /=; lra.
rewrite /rule_t [_ == _]/= [(_ <= 3)%N]/=; move: (INR C.+4) (at_least_four C) => c four.
have -> : c / c = 1 by field; lra.
have -> : (c - 1) * (2 * (c - 1) + 2) / (2 * c) = c - 1 by field; lra.
by rewrite /=; lra.
Qed.

Lemma hub_figures C : (2 <= C)%N -> paper C Hub <= 19.84 /\ cluster_first C Hub <= 14.06.
Proof.
rewrite /paper_factor /cluster_first_factor /median_factor /largest minnn.
case: C => [|[|[|[|C]]]] // _; try by rewrite /=; lra.
rewrite /rule_t -[C.+4 == 2%N]/false -[(C.+4 <= 3)%N]/false; move: (INR C.+4) (at_least_four C) => c four.
have /(_ ltac:(lra) ltac:(lra)) inverse := @ratio_range 1 c (1 / 4).
have /(_ ltac:(lra) ltac:(nra)) inside := @ratio_range ((c - 1) * (4 * (1 - 1 / c) + 2)) (2 * c) 3.
have -> : c / c = 1 by field; lra.
have -> : 4 / c = 4 * (1 / c) by lra.
by move: inside inverse; set x := _ / (2 * c); set y := 1 / c => ? ?; case: ifP => _ /=; nra.
Qed.

Lemma partition_figures C t : (2 <= t <= C)%N ->
  paper C (Partition t) <= 34.55 /\ cluster_first C (Partition t) <= 11.06.
Proof.
move=> range; rewrite /paper_factor /cluster_first_factor /median_factor /rule_t if_same.
have /and3P[] : [&& 2 <= t, t <= largest C (Partition t) & largest C (Partition t) <= 2 * t]%N by rewrite /largest; lia.
move: (largest _ _) => f /INR_leq /= t2 /INR_leq tf /INR_leq; rewrite INR_mul /= => ft.
have /(_ ltac:(lra) ltac:(lra)) sizes := @ratio_range (INR f) (INR t) 2.
have /(_ ltac:(lra) ltac:(lra)) inverse := @ratio_range 1 (INR f) 1.
have /(_ ltac:(lra) ltac:(lra)) inside := @ratio_range ((INR f - 1) * (2 + 2)) (2 * INR t) 4.
have -> : 4 / INR f = 4 * (1 / INR f) by lra.
by move: (_ / (2 * INR t)) (1 / INR f) (INR f / INR t) inside inverse sizes => x y r ? ? ?; do 2!case: ifP => _; nra.
Qed.

Lemma within_more G D factor more W output : factor <= more -> @within G D factor W output -> within D more output.
Proof.
move=> le [is_fair bound]; split=> // K /bound.
by have := Rmult_le_compat_r _ _ _ (pos_INR (cost K)) le; lra.
Qed.

Theorem published : published_claim.
Proof.
move=> G D ok /=; have C2 : (2 <= colors G)%N by move: ok; rewrite /applies; lia.
have of_paper x : paper (colors G) D <= x -> paper_is_within G D false 2.06 x.
  move=> le F sign W step chosen signs_ok approximate; apply: within_more le _.
  by apply: (paper_bound ok) chosen signs_ok approximate; lra.
have of_first x : cluster_first (colors G) D <= x -> cluster_first_is_within G D 2.06 x.
  move=> le F W blind moved chosen approximate follow; apply: within_more le _.
  by apply: (cluster_first_bound ok) chosen approximate follow; lra.
split.
  move=> two; move: ok; rewrite /applies two => /two_colors[? ?].
  by split; [apply: of_paper | apply: of_first]; rewrite two.
have [? ? ? ?] := two_factor_figures C2; have [? ?] := hub_figures C2; have chain := chain_figure C2.
case: D ok of_paper of_first => [||||t] ok of_paper of_first.
- by split; [apply: of_paper | apply: of_paper | apply: of_first]; lra.
- by split; [apply: of_paper | apply: of_first].
- by have /= ? := INR_leq C2; split; apply: of_paper; nra.
- by split; [apply: of_paper | apply: of_first].
have [? ?] := partition_figures ok; split; [exact: of_paper | exact: of_first | move=> two].
by have [? ?] := pairs_and_triples C2; split; [apply: of_paper | apply: of_first]; rewrite two.
Qed.

(** Step A: clustering the fairlets. *)

From Coq Require Import Reals Lra Psatz.
From mathcomp Require Import all_ssreflect zify.
From Fairopt Require Import Statement Sums Words Drawing.
Set Implicit Arguments.
Unset Strict Implicit.

Section Clustering.
Variables (G : instance) (F : labels G) (sign : rel (vertex G)) (t f : nat) (on_weights : bool).
Hypotheses (F_ok : fairlets t f F) (signs_ok : majorities F sign) (t_gt0 : 0 < t).
Local Notation V := (vertex G).

Let weight i j := if on_weights then between F (sign i j) i j else 0 < between F (sign i j) i j : nat.
Let overruled (L : labels G) i j := sign i j != (L i == L j).

Lemma reduced_costE L :
  2 * reduced_cost on_weights F sign L = sum2 (fun i j => (i != j) * (weight i j * overruled L i j)).
Proof. by rewrite sum2_even // => i j; have [sym _] := signs_ok; rewrite betweenC sym (eq_sym (L i)). Qed.

(** A clustering of whole fairlets pays inner and outer, and the majority of each block that it overrules. *)
Lemma expansion L :
  errors (fun u => L (F u)) <= inner F + outer F sign + (if on_weights then 1 else f * f) * (2 * reduced_cost on_weights F sign L).
Proof.
pose lost i j (u v : V) := overruled L i j * (similar u v == sign i j).
apply: (@leq_trans (inner F + outer F sign + outside F (fun u v => lost (F u) (F v) u v))).
  rewrite !sum2D; apply: leq_sum2 => u v; rewrite /errs /lost /overruled.
  case: (eqVneq (F u) (F v)) => [->|_]; first by rewrite eqxx; case: similar.
  by case: similar; case: sign; case: (L _ == L _).
rewrite leq_add2l outside_blocks reduced_costE sum2M; apply: leq_sum2 => i j.
rewrite /lost blockM -[block _ _ _ _]/(between F (sign i j) i j) /weight; case: on_weights; first by lia.
have := between_both F (sign i j) i j; have := leq_mul (named_size_le i F_ok) (named_size_le j F_ok).
by case: (i != j); case: overruled; case: between => /=; lia.
Qed.

Local Open Scope R_scope.

(** A block's weight, spread evenly over its pairs. *)
Let spread u v := INR ((F u != F v) * weight (F u) (F v)) / INR (part_size F u * part_size F v).

Lemma spread_range u v : 0 <= spread u v <= INR (F u != F v) * if on_weights then 1 else / (INR t * INR t).
Proof.
have [/= tu tv] := (proj1 (andP (proj1 F_ok u)), proj1 (andP (proj1 F_ok v))).
have pairs_gt0 : 0 < INR (part_size F u * part_size F v) by apply: INR_gt0; nia.
split; first by apply: Rle_mult_inv_pos => //; exact: pos_INR.
rewrite /spread INR_mul /Rdiv Rmult_assoc; apply: Rmult_le_compat_l; first exact: pos_INR.
rewrite /weight; case: on_weights.
  rewrite -(Rinv_r _ (Rgt_not_eq _ _ pairs_gt0)); apply: Rmult_le_compat_r; first exact/Rlt_le/Rinv_0_lt_compat.
  by apply: INR_leq; rewrite -[X in (_ <= X)%N](between_both F (sign (F u) (F v))) leq_addr.
have : / INR (part_size F u * part_size F v) <= / (INR t * INR t).
  by rewrite -INR_mul; apply: Rinv_le_contravar; [apply: INR_gt0 | apply: INR_leq]; nia.
by have := Rinv_0_lt_compat _ pairs_gt0; case: (0 < _)%N => /=; lra.
Qed.

(** From a sum over the fairlets to one over their vertices. *)
Lemma over_vertices (y : V -> R) : (forall i, named_size F i = 0%N -> y i = 0) ->
  \total_(i : V) y i = \total_(u : V) (y (F u) / INR (part_size F u)).
Proof.
move=> unused; transitivity (total2 (fun i u => INR (i == F u) * (y i / INR (named_size F i)))).
  apply: eq_total => i; rewrite -big_distrl -INR_sum /=; under eq_bigr do rewrite eq_sym.
  rewrite -/(named_size F i); case: (posnP (named_size F i)) => [/unused ->|/INR_gt0 pos]; first by lra.
  by field; lra.
by rewrite total2C; apply: eq_total => u; rewrite total_at.
Qed.

Let price u v together := spread u v * INR (sign (F u) (F v) != together).

Lemma reduced_price L : INR (2 * reduced_cost on_weights F sign L) = price_of F price L.
Proof.
have unused i j : (named_size F i * named_size F j = 0)%N -> INR ((i != j) * (weight i j * overruled L i j)) = 0.
  rewrite -(between_both F (sign i j)) /weight; case: between => // _.
  by case: on_weights; rewrite muln0.
rewrite reduced_costE INR_sum2 /total2 over_vertices => [|i none]; last by apply: big1 => j _; rewrite unused ?none.
apply: eq_total => u; rewrite over_vertices => [|j none]; last by rewrite unused // none muln0.
rewrite /Rdiv big_distrl; apply: eq_total => v /=; rewrite /price /spread !INR_mul.
by have pu := size_gt0 F u; have pv := size_gt0 F v; rewrite /overruled; field; lra.
Qed.

(** Send each fairlet to the cluster of a random member. Where that overrules a block, the two members have its rarer
    sign, or are an error of K. *)
Lemma good_clustering_exists K : exists L,
  INR (2 * reduced_cost on_weights F sign L) <=
  (if on_weights then 1 else / (INR t * INR t)) * INR (outside F (errs K) + outer F sign).
Proof.
have [L [order [all ok]]] := chosen_exists F price (drawn F K); exists L.
rewrite reduced_price; apply: Rle_trans (chosen_is_no_worse all ok) _.
apply: (Rle_trans _ (total2 (fun x y => price x y (K x == K y)))).
  rewrite mean_price_drawn -[X in _ <= X](total2_mean2 F); apply: le_total2 => u v.
  have -> : mean2 F u v (fun x y => price x y (K x == K y)) = mean2 F u v (fun x y => price u v (K x == K y)).
    by apply: eq_mean1 => x xu; apply: eq_mean1 => y yv; rewrite /price /spread /part_size xu yv.
  case: ifP => same; last by lra.
  rewrite /mean2 /mean1 /price /spread same /= big1 => [|x _]; first by lra.
  by rewrite big1 => [|y _] /=; lra.
rewrite sum2D INR_sum2 total2M; apply: le_total2 => u v; have := spread_range u v.
rewrite /price /errs -mulnDr INR_mul; move: (if on_weights then _ else _) (INR (F u != F v)) => scale apart.
by case: similar; case: sign; case: (K u == K v) => /=; lra.
Qed.

Theorem clustering_bound rho (W : chance) (step : W -> labels G) K :
  0 <= rho -> approximates (reduced_cost on_weights F sign) rho step ->
  2 * expected (fun w => cost (fun u => step w (F u))) <=
  INR (inner F) + INR (outer F sign) +
  (if on_weights then rho else rho * (INR f / INR t) ^ 2) * (INR (outside F (errs K)) + INR (outer F sign)).
Proof.
move=> rho0 approximate; have [L] := good_clustering_exists K; rewrite INR_mul INR_add => good.
set most := (if on_weights then 1 else f * f)%N; have most0 := pos_INR most.
have /expected_le : forall w, INR (cost (fun u => step w (F u))) <=
    (INR (inner F) + INR (outer F sign)) / 2 + INR most * INR (reduced_cost on_weights F sign (step w)).
  by move=> w; have /INR_leq := expansion (step w); rewrite errorsE -/most !(INR_add, INR_mul) /=; lra.
have := Rmult_le_compat_l _ _ _ most0 (approximate L).
have := Rmult_le_compat_l _ _ _ (Rmult_le_pos _ _ most0 rho0) good.
have -> : (if on_weights then rho else rho * (INR f / INR t) ^ 2) =
          INR most * rho * if on_weights then 1 else / (INR t * INR t).
  by have pos := INR_gt0 t_gt0; rewrite /most; case: on_weights; rewrite ?INR_mul /=; field; lra.
by rewrite [INR 2]/=; lra.
Qed.

End Clustering.

(** All steps together. *)

From Coq Require Import Reals Lra Psatz.
From mathcomp Require Import all_ssreflect zify.
From Fairopt Require Import Statement Sums Words A_Clustering B_Between C_Inside.
From Fairopt Require Import D_Partition D_Chain D_TwoFactor E_Hub F_Following.
Set Implicit Arguments.
Unset Strict Implicit.
Local Open Scope R_scope.

Section Together.
Variables (G : instance) (D : decomposition).
Hypothesis D_applies : applies G D.
Local Notation C := (colors G).
Let t := rule_t C D.
Let f := largest C D.
Let m := median_factor C D.
Implicit Types F K : labels G.

Lemma sizes : (2 <= t <= f)%N.
Proof. by move: D_applies; rewrite /applies /t /f /largest; case: D => /= *; lia. Qed.

Lemma chosen_fairlets F : chooses D F -> fairlets t f F.
Proof.
have any : chooses AnySplit F -> fairlets 2 3 F.
  by case=> next [kept [[ok _] split_ok ->]]; exact: pieces_are_fairlets.
move=> chosen; apply: fairlets_min; move: chosen; rewrite /t; case: D => //=.
- by move/cheapest_is_any.
- by case/(_ 0%N).
- by case=> h [[]].
- by move=> ? [].
Qed.

(** Steps D and E. *)
Lemma median_bound F K : chooses D F -> fair t K -> INR (mcost F) <= m * INR (cost K).
Proof.
have two : INR 2 = 2 by rewrite /=; lra.
move: D_applies; rewrite /applies /t /m /median_factor.
case: D => [||||k] /andP[t2 tC] chosen fair_K; simpl in t2, tC, fair_K.
- have [/INR_leq + only_two] := any_split_bound chosen fair_K.
  by case: eqP => [/only_two/INR_leq|_]; rewrite !INR_mul /=; lra.
- have /INR_leq := cheapest_split_bound chosen fair_K; have [_ only_two] := any_split_bound (cheapest_is_any chosen) fair_K.
  by case: eqP => [/only_two/INR_leq|_]; rewrite !INR_mul /=; lra.
- have /INR_leq := chain_bound t2 chosen fair_K; rewrite !INR_mul INR_sub; last by lia.
  by case: eqP => [->|_] /=; lra.
- have /INR_leq := hub_bound (ltnW t2) chosen fair_K; rewrite !(INR_add, INR_mul).
  case: eqP => [->|_] /=; first by lra.
  have pos := INR_gt0 (ltnW t2); move=> bound; apply: (Rmult_le_reg_l _ _ _ pos).
  have -> : INR C * (4 * (1 - 1 / INR C) * INR (cost K)) = 4 * (INR C - 1) * INR (cost K) by field; lra.
  lra.
- by have /INR_leq := partition_bound (ltnW t2) fair_K chosen; rewrite INR_mul; case: ifP => /=; lra.
Qed.

Lemma real_sizes : 2 <= INR t <= INR f.
Proof. by have /andP[/INR_leq /= + /INR_leq] := sizes; lra. Qed.

(** Step C. *)
Lemma inside_bound F K : chooses D F -> fair t K ->
  INR (inner F) <= INR (inside F (errs K)) + (INR f - 1) * (m + 2) / (2 * INR t) * (2 * INR (cost K)).
Proof.
move=> chosen fair_K; have := real_sizes; have median := median_bound chosen fair_K; case=> t2 tf.
have /INR_leq := inner_bound (chosen_fairlets chosen) fair_K.
rewrite errorsE !(INR_add, INR_mul) INR_sub /=; last by have := sizes; lia.
move=> bound; apply: (Rmult_le_reg_l (2 * INR t)); first by lra.
have -> a b : 2 * INR t * (a + b / (2 * INR t) * (2 * INR (cost K))) = 2 * INR t * a + b * 2 * INR (cost K) by field; lra.
nra.
Qed.

Lemma parts_of_cost F K : INR (inside F (errs K)) + INR (outside F (errs K)) = 2 * INR (cost K).
Proof. by rewrite -INR_add inside_outside -/(errors K) errorsE INR_mul /=; lra. Qed.

Lemma paper_bound on_weights rho kappa : 1 <= rho -> 1 <= kappa -> 2 <= (2 * kappa - 1) ^ 2 ->
  paper_is_within G D on_weights rho (paper_factor C D on_weights rho kappa).
Proof.
move=> rho1 k1 k2 F sign W step chosen signs_ok approximate; have F_ok := chosen_fairlets chosen.
split=> [w|K fair_K]; first exact: union_is_fair F_ok.
have := clustering_bound F_ok signs_ok (ltnW (proj1 (andP sizes))) K (ltac:(lra) : 0 <= rho) approximate.
rewrite /paper_factor -/t -/f -/m; set b := if on_weights then _ else _.
have b1 : 1 <= b.
  rewrite /b; case: (on_weights) => //; have [t2 tf] := real_sizes.
  suff /(pow_R1_Rle _ 2) : 1 <= INR f / INR t by nra.
  by apply: (Rmult_le_reg_r (INR t)); [lra | field_simplify; lra].
have median := median_bound chosen fair_K; have parts := parts_of_cost F K.
have inside0 := pos_INR (inside F (errs K)); have inner0 := pos_INR (inner F).
have scaled a c : a <= c -> b * a <= b * c by apply: Rmult_le_compat_l; lra.
have all_errors : b * INR (outside F (errs K)) + INR (inside F (errs K)) <= b * (2 * INR (cost K)) by nra.
case: ifP => [/(small_bound signs_ok F_ok)/INR_leq|_].
  rewrite INR_add INR_mul [INR 2]/= => small.
  have /scaled : INR (outer F sign) <= 2 * m * INR (cost K) by lra.
  lra.
have := outer_bound signs_ok k1 k2; rewrite INR_mul [INR 2]/= => between.
have {}between : INR (outer F sign) <= kappa * (2 * m * INR (cost K)) by nra.
by have := scaled _ _ between; have := inside_bound chosen fair_K; lra.
Qed.

Lemma cluster_first_bound rho : 1 <= rho -> cluster_first_is_within G D rho (cluster_first_factor C D rho).
Proof.
move=> rho1 F W blind moved chosen approximate follow; have F_ok := chosen_fairlets chosen.
split=> [w|K fair_K]; first exact: union_is_fair F_ok.
have f0 : (0 < f)%N by have := sizes; lia.
have /expected_le bound : forall w, INR (cost (fun u => moved w (F u))) <=
    2 * (1 - 1 / INR f) * INR (mcost F) + (1 - 4 / INR f) * (INR (inner F) / 2) + 1 * INR (cost (blind w)).
  by move=> w; have := following_bound F_ok f0 (follow w); lra.
have [t2 tf] := real_sizes; have inverse : INR f * / INR f = 1 by field; lra.
have inverse0 : 0 < / INR f by apply: Rinv_0_lt_compat; lra.
have median : (1 - 1 / INR f) * INR (mcost F) <= (1 - 1 / INR f) * (m * INR (cost K)).
  by apply: Rmult_le_compat_l (median_bound chosen fair_K); nra.
move: (approximate K); rewrite /cluster_first_factor -/t -/f -/m; have inner0 := pos_INR (inner F).
case: leqP => /INR_leq; rewrite [INR _.+1]/= => size.
  have : 1 - 4 / INR f <= 0 by nra.
  by move/(Rmult_le_compat_r _ _ _ inner0); lra.
have positive : 0 <= 1 - 4 / INR f by nra.
have : INR (inner F) <= (1 + (INR f - 1) * (m + 2) / (2 * INR t)) * (2 * INR (cost K)).
  by have := inside_bound chosen fair_K; have := parts_of_cost F K; have := pos_INR (outside F (errs K)); lra.
by move/(Rmult_le_compat_l _ _ _ positive); lra.
Qed.

End Together.

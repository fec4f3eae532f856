(** Runs without chance, and that a run of each algorithm exists. *)

From Coq Require Import Reals Lra.
From mathcomp Require Import all_ssreflect zify.
From Fairopt Require Import Statement Sums Words D_Partition D_Chain D_TwoFactor E_Hub F_Following Together.
Set Implicit Arguments.
Unset Strict Implicit.

Lemma certain_total : \total_(w : unit_finType) 1 = 1%R.
Proof. by rewrite (big_pred1 tt) // => -[]. Qed.

(** A step without chance. *)
Definition certain := Build_chance (fun=> Rle_0_1) certain_total.

Lemma expected_certain x : @expected certain (fun=> x) = INR x.
Proof. exact: mean_constant certain_total. Qed.

Theorem without_chance : deterministic_claim.
Proof.
move=> G D rho F K ok rho1 chosen fair_K good.
have once output factor : @within G D factor certain (fun=> output) -> good output factor.
  by case=> /(_ tt) is_fair /(_ _ fair_K); rewrite expected_certain.
split=> [on_weights kappa sign L k1 k2 signs_ok approximate|blind moved approximate follow]; apply: once.
  apply: (paper_bound ok rho1 k1 k2 (step := fun _ : certain => L) chosen signs_ok) => other.
  by rewrite expected_certain.
apply: (cluster_first_bound ok rho1 (blind := fun _ : certain => blind) (moved := fun=> moved) chosen) => // other.
by rewrite expected_certain.
Qed.

Lemma exact_step_exists T (weight : T -> nat) (x : T) : exists W step, @approximates T weight 1 W step.
Proof.
have [best [_ least]] := @minimum_exists T (fun=> True) weight x I; exists certain, (fun=> best) => y.
by rewrite expected_certain Rmult_1_l; exact/INR_leq/least.
Qed.

Lemma fairlets_exist G D (K : labels G) : applies G D -> fair (rule_t (colors G) D) K -> exists F, chooses (G := G) D F.
Proof.
case/andP=> /ltnW; case: D => [||||t] /= t0 _.
- by case/cheapest_split_exists=> F /cheapest_is_any; exists F.
- exact: cheapest_split_exists.
- exact: chain_exists.
- exact: hub_exists.
- by case/(refinement t0)=> F ok _; exact: minimum_exists ok.
Qed.

Definition by_majority G (F : labels G) i j := between F false i j <= between F true i j.

Lemma by_majority_ok G (F : labels G) : majorities F (by_majority F).
Proof.
rewrite /by_majority; split=> i j; first by rewrite !(betweenC _ _ i).
by case: (leqP (between F false i j)) => //= /ltnW.
Qed.

Theorem all_runs_exist G D : applies G D -> runs_exist G D.
Proof.
move=> ok [K /(fairlets_exist ok) [F chosen]]; exists F; split=> //; last exact: follows_exists.
  by exists (by_majority F) => [|?]; [exact: by_majority_ok | exact: exact_step_exists K].
exact: exact_step_exists K.
Qed.

Theorem on_net_weights : net_claim.
Proof.
move=> G D kappa F L ok k1 k2 chosen [_ least] W.
split=> [w|K fair_K]; first exact: union_is_fair (chosen_fairlets chosen).
have [best [_ exact_step]] := @minimum_exists _ (fun=> True) (reduced_cost true F (by_majority F)) L I.
have [on_majorities _] := without_chance ok (Rle_refl 1) chosen fair_K.
case: (on_majorities true kappa _ best k1 k2 (by_majority_ok F)) => [other|_ bound].
  by rewrite Rmult_1_l; exact/INR_leq/exact_step.
rewrite /expected (mean_constant _ (@probability_total W)).
by apply: Rle_trans bound; exact/INR_leq/least.
Qed.

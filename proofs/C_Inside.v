(** Step C: the dissimilar pairs inside fairlets. *)

From mathcomp Require Import all_ssreflect zify.
From Fairopt Require Import Statement Sums Words.
Set Implicit Arguments.
Unset Strict Implicit.

Section Inside.
Variables (G : instance) (F K : labels G) (s t f : nat).
Hypotheses (F_ok : fairlets s f F) (K_fair : fair t K).

(** Walk from u's cluster to v's, by way of u, the median and v. *)
Lemma far_apart u v : F u = F v -> K u != K v -> 2 * t <= (dis K u + to_median F u) + (dis K v + to_median F v).
Proof.
move=> same apart; apply: (@leq_trans (part_size K u + part_size K v)).
  by have := fair_size u K_fair; have := fair_size v K_fair; lia.
rewrite -!big_split; apply: leq_sum => x _ /=; rewrite /errs /strays same !(eq_sym (K x)).
have : ~~ ((K u == K x) && (K v == K x)) by apply: contra apart => /andP[/eqP -> /eqP ->].
by case: (K u == K x); case: (K v == K x); do 2!case: (similar _ _); case: median.
Qed.

Lemma others_in_fairlet u : \sum_v ((F u == F v) && (u != v)) = part_size F u - 1.
Proof.
rewrite /part_size (bigD1 u) // [in RHS](bigD1 u) //= !eqxx addKn.
by apply: eq_bigr => v vu; rewrite eq_sym (eq_sym u) vu andbT.
Qed.

Theorem inner_bound : 2 * t * inner F <= 2 * t * inside F (errs K) + 2 * ((f - 1) * (errors K + mcost F)).
Proof.
pose paid u v := ((F u == F v) && (u != v)) * (dis K u + to_median F u).
have paid_le : sum2 paid <= (f - 1) * (errors K + mcost F).
  rewrite mcostE -big_split big_distrr; apply: leq_sum => u _ /=.
  rewrite -big_distrl /= others_in_fairlet leq_mul // leq_sub2r //.
  by case: F_ok => /(_ u) /andP[].
suff : 2 * t * inner F <= 2 * t * inside F (errs K) + (sum2 paid + sum2 paid) by lia.
rewrite {2}(sum2C paid) !sum2M !sum2D; apply: leq_sum2 => u v; rewrite /paid /errs (eq_sym (F v)) (eq_sym v).
case: (F u =P F v) => [same|]; last by lia.
case: (eqVneq u v) => [->|_]; first by rewrite similar_loop; lia.
by have := far_apart same; case: (K u == K v); case: similar; lia.
Qed.

End Inside.

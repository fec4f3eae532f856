(** Facts about finite sums, of natural numbers and of reals. *)

From Coq Require Import Reals Lra Classical_Prop.
From mathcomp Require Import all_ssreflect zify.
From Fairopt Require Import Statement.
Set Implicit Arguments.
Unset Strict Implicit.

Lemma minimum_exists T (allowed : T -> Prop) weight x : allowed x -> exists best, minimizes allowed weight best.
Proof.
elim: (weight x).+1 {-2}x (ltnSn (weight x)) => // n IH y small ok.
case: (classic (exists z, allowed z /\ weight z < weight y)) => [[z [okz less]]|none].
  by apply: (IH z) => //; lia.
by exists y; split=> // z okz; rewrite leqNgt; apply/negP => less; apply: none; exists z.
Qed.

Section Naturals.
Variable T : finType.

Lemma leq_term (x : T -> nat) u : x u <= \sum_v x v.
Proof. by rewrite (bigD1 u) //= leq_addr. Qed.

Lemma leq_two_terms (x : T -> nat) u v : u != v -> x u + x v <= \sum_w x w.
Proof. by move=> uv; rewrite (bigD1 u) // (bigD1 v) 1?eq_sym //= addnA leq_addr. Qed.

Lemma sum_where (P : pred T) (x : T -> nat) : \sum_(u | P u) x u = \sum_u P u * x u.
Proof. by rewrite big_mkcond; apply: eq_bigr => u _; case: (P u); rewrite ?mul1n. Qed.

Lemma sum_at u (x : T -> nat) : \sum_v (v == u) * x v = x u.
Proof. by rewrite -sum_where big_pred1_eq. Qed.

Lemma sum_card (P : pred T) : \sum_u P u = #|P|.
Proof. by rewrite -sum1_card [RHS]big_mkcond; apply: eq_bigr => u _; rewrite unfold_in; case: (P u). Qed.

(** A sum over ordered pairs. *)
Definition sum2 (x : T -> T -> nat) := \sum_u \sum_v x u v.

Lemma leq_sum2 x y : (forall u v, x u v <= y u v) -> sum2 x <= sum2 y.
Proof. by move=> le; do 2!apply: leq_sum => ? _. Qed.

Lemma eq_sum2 x y : (forall u v, x u v = y u v) -> sum2 x = sum2 y.
Proof. by move=> eq; do 2!apply: eq_bigr => ? _. Qed.

Lemma sum2D x y : sum2 x + sum2 y = sum2 (fun u v => x u v + y u v).
Proof. by rewrite -big_split; apply: eq_bigr => u _; rewrite big_split. Qed.

Lemma sum2M k x : k * sum2 x = sum2 (fun u v => k * x u v).
Proof. by rewrite big_distrr; apply: eq_bigr => u _; rewrite big_distrr. Qed.

Lemma sum2C x : sum2 x = sum2 (fun u v => x v u).
Proof. exact: exchange_big. Qed.

Lemma sum2_even x : (forall u v, x u v = x v u) ->
  2 * (sum2 (fun u v => (u != v) * x u v) %/ 2) = sum2 (fun u v => (u != v) * x u v).
Proof.
move=> sym; pose half u v := (enum_rank u < enum_rank v) * x u v.
suff -> : sum2 (fun u v => (u != v) * x u v) = sum2 half + sum2 half by lia.
rewrite {2}(sum2C half) sum2D; apply: eq_sum2 => u v.
by rewrite /half (sym v) -(inj_eq enum_rank_inj) -val_eqE /=; case: ltngtP; lia.
Qed.

End Naturals.

Local Open Scope R_scope.

Lemma plusA : associative Rplus. Proof. by move=> *; ring. Qed.
Canonical plus_law := Monoid.Law plusA Rplus_0_l Rplus_0_r.
Canonical plus_com_law := Monoid.ComLaw Rplus_comm.
Canonical mult_law := Monoid.MulLaw Rmult_0_l Rmult_0_r.
Canonical plus_add_law := Monoid.AddLaw Rmult_plus_distr_r Rmult_plus_distr_l.

Lemma INR_add m n : INR (m + n)%N = INR m + INR n. Proof. exact: plus_INR. Qed.
Lemma INR_mul m n : INR (m * n)%N = INR m * INR n. Proof. exact: mult_INR. Qed.
Lemma INR_leq m n : (m <= n)%N -> INR m <= INR n. Proof. by move/leP/le_INR. Qed.
Lemma INR_gt0 n : (0 < n)%N -> 0 < INR n. Proof. by move/ltP/lt_0_INR. Qed.
Lemma INR_sub m n : (n <= m)%N -> INR (m - n)%N = INR m - INR n. Proof. by move/leP/minus_INR. Qed.

Section Reals.
Variable T : finType.

Lemma INR_sum (x : T -> nat) : INR (\sum_u x u) = \total_(u : T) INR (x u).
Proof. exact: (big_morph INR INR_add). Qed.

Lemma le_total (x y : T -> R) : (forall u, x u <= y u) -> \total_(u : T) x u <= \total_(u : T) y u.
Proof. by move=> le; apply: (big_ind2 Rle) => // *; lra. Qed.

Lemma eq_total (x y : T -> R) : (forall u, x u = y u) -> \total_(u : T) x u = \total_(u : T) y u.
Proof. by move=> eq; apply: eq_bigr. Qed.

Lemma totalD (x y : T -> R) : \total_(u : T) x u + \total_(u : T) y u = \total_(u : T) (x u + y u).
Proof. by rewrite big_split. Qed.

Lemma totalM k (x : T -> R) : k * (\total_(u : T) x u) = \total_(u : T) (k * x u).
Proof. exact: big_distrr. Qed.

Lemma total_at u (x : T -> R) : \total_(v : T) (INR (v == u) * x v) = x u.
Proof. by rewrite (bigD1 u) //= eqxx big1 /= => [|v /negbTE -> /=]; ring. Qed.

(** The mean of [x] under some weights that add up to 1. *)
Lemma mean_affine (p x : T -> R) a b : \total_(u : T) p u = 1 ->
  \total_(u : T) (p u * (a + b * x u)) = a + b * (\total_(u : T) (p u * x u)).
Proof.
move=> one; rewrite -[a in RHS]Rmult_1_r -one !totalM totalD.
by apply: eq_total => u; ring.
Qed.

Lemma mean_constant (p : T -> R) a : \total_(u : T) p u = 1 -> \total_(u : T) (p u * a) = a.
Proof. by move=> one; rewrite -big_distrl /= one; ring. Qed.

Definition total2 (x : T -> T -> R) := \total_(u : T) \total_(v : T) x u v.

End Reals.

Section OrderedPairs.
Variable T : finType.
Implicit Types x y : T -> T -> R.

Lemma INR_sum2 (x : T -> T -> nat) : INR (sum2 x) = total2 (fun u v => INR (x u v)).
Proof. by rewrite INR_sum; apply: eq_total => u; rewrite INR_sum. Qed.

Lemma le_total2 x y : (forall u v, x u v <= y u v) -> total2 x <= total2 y.
Proof. by move=> le; do 2!apply: le_total => ?. Qed.

Lemma eq_total2 x y : (forall u v, x u v = y u v) -> total2 x = total2 y.
Proof. by move=> eq; do 2!apply: eq_total => ?. Qed.

Lemma total2D x y : total2 x + total2 y = total2 (fun u v => x u v + y u v).
Proof. by rewrite totalD; apply: eq_total => u; rewrite totalD. Qed.

Lemma total2M k x : k * total2 x = total2 (fun u v => k * x u v).
Proof. by rewrite totalM; apply: eq_total => u; rewrite totalM. Qed.

Lemma total2C x : total2 x = total2 (fun u v => x v u).
Proof. exact: exchange_big. Qed.

End OrderedPairs.

(** A linear bound that holds for each outcome holds in expectation. *)
Lemma expected_le (W : chance) (x y : W -> nat) a b :
  (forall w, INR (x w) <= a + b * INR (y w)) -> expected x <= a + b * expected y.
Proof.
move=> le; rewrite -mean_affine ?probability_total //.
by apply: le_total => w; apply: Rmult_le_compat_l; [exact: probability_ge0 | exact: le].
Qed.

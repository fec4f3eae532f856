(** Step F: cluster-first. Each fairlet follows one of its members into a color-blind clustering. *)

From Coq Require Import Reals Lra Psatz.
From mathcomp Require Import all_ssreflect zify.
From Fairopt Require Import Statement Sums Words Drawing.
Set Implicit Arguments.
Unset Strict Implicit.
Local Open Scope R_scope.

Section Following.
Variables (G : instance) (F : labels G) (s f : nat).
Hypotheses (F_ok : fairlets s f F) (f_gt0 : (0 < f)%N).
Local Notation V := (vertex G).

Let price (u v : V) together := INR (similar u v != together).

Lemma mean_costE p : mean_cost F p = mean_price F price p / 2.
Proof. by congr (_ / _); apply: eq_total2 => u v; rewrite /price; case: similar => /=; lra. Qed.

Lemma in_turnE L order p : in_turn F L p order <-> chosen F price L p order.
Proof.
elim: order p => //= i later IH p; rewrite IH.
by split=> -[best rest]; split=> // c; have := best c; rewrite !mean_costE; lra.
Qed.

Lemma follows_exists K : exists moved, follows F K moved.
Proof. by have [L [order [all /in_turnE ok]]] := chosen_exists F price (drawn F K); exists L, L, order. Qed.

(** The mean distance from each vertex to the member that its fairlet draws, in the coordinates that [counts] marks. *)
Definition spread (counts : rel V) :=
  total2 (fun u v => mean1 F u (fun x => INR (counts u v * (similar u v != similar x v)))).
Let spread_outside := spread (fun u v => F u != F v).
Let spread_inside := spread (fun u v => F u == F v).

Lemma mean1D u y z : mean1 F u y + mean1 F u z = mean1 F u (fun x => y x + z x).
Proof. by rewrite totalD; apply: eq_total => x; lra. Qed.

Lemma mean1_constant u a : mean1 F u (fun=> a) = a.
Proof. exact/mean_constant/share_total. Qed.

(** The result errs on uv only if K errs on the members xy that were drawn, or uv and xv differ, or xv and xy do. *)
Lemma draw_bound K : mean_price F price (drawn F K) <= INR (inner F) + INR (errors K) + 2 * spread_outside.
Proof.
pose differ u x v := INR ((F u != F v) * (similar u v != similar x v)).
have second : spread_outside = total2 (fun u v => mean1 F u (fun x => mean1 F v (fun y => differ v y x))).
  rewrite [LHS]total2C /total2 -[LHS](total_mean1 F); apply: eq_total => u.
  by rewrite (total_mean1_inside F u (fun x v => mean1 F v (fun y => differ v y x))).
have -> : 2 * spread_outside = spread_outside + spread_outside by lra.
rewrite {2}second mean_price_drawn !INR_sum2 -(total2_mean2 F (fun u v => INR (errs K u v))) !total2D.
apply: le_total2 => u v; rewrite -[INR (_ * ~~ _)](mean1_constant u) !mean1D.
rewrite -[X in X <= _]/(if _ then _ else mean1 F u _).
have -> b a y : (if b then a else mean1 F u y) = mean1 F u (fun x => if b then a else y x).
  by case: b; rewrite ?mean1_constant.
apply: le_mean1 => x xu; rewrite -[INR (_ * ~~ _)](mean1_constant v) -[INR (_ * (_ != _))](mean1_constant v) !mean1D.
have -> b a y : (if b then a else mean1 F v y) = mean1 F v (fun x => if b then a else y x).
  by case: b; rewrite ?mean1_constant.
apply: le_mean1 => y yv; rewrite /differ /price /errs xu (eq_sym (F v)) (similar_symmetric v) (similar_symmetric y).
by case: (F u == F v); case: (K x == K y); do 3!case: (similar _ _); rewrite /=; lra.
Qed.

Lemma share_least u x : F x = F u -> / INR f <= share F u x.
Proof.
rewrite /share => ->; rewrite eqxx /Rdiv Rmult_1_l; apply: Rinv_le_contravar; first exact: size_gt0.
by apply: INR_leq; case: F_ok => /(_ u) /andP[].
Qed.

Lemma spreadE counts : spread counts =
  total2 (fun u x => share F u x * INR (\sum_v counts u v * (similar u v != similar x v))).
Proof. by apply: eq_total => u; rewrite exchange_big; apply: eq_total => x; rewrite INR_sum totalM. Qed.

(** A dissimilar pair inside a fairlet adds 2 to its own distance. *)
Lemma inside_bound : 2 / INR f * INR (inner F) <= spread_inside.
Proof.
rewrite [spread_inside]spreadE INR_sum2 total2M; apply: le_total2 => u x.
have share0 := share_ge0 F u x; set apart := (\sum_v _)%N; have := pos_INR apart.
case: (F u =P F x) => [same|_]; case sim: (similar u x) => /=; try by nra.
have ux : u != x by apply: contraFneq sim => ->; exact: similar_loop.
have /INR_leq /= : (2 <= apart)%N.
  apply: leq_trans (leq_two_terms _ ux).
  by rewrite same eqxx !similar_loop (similar_symmetric x) sim.
by have := share_least (esym same); rewrite /Rdiv; nra.
Qed.

(** By the triangle inequality through each fairlet's median. *)
Lemma spread_bound : spread_inside + spread_outside <= 2 * (1 - 1 / INR f) * INR (mcost F).
Proof.
pose paid u x := share F u x * INR (x != u) * INR (to_median F u).
have paid_le : total2 paid <= (1 - 1 / INR f) * INR (mcost F).
  rewrite mcostE INR_sum totalM; apply: le_total => u; rewrite -big_distrl /=.
  apply: Rmult_le_compat_r; first exact: pos_INR.
  have : \total_(x : V) (share F u x * INR (x != u)) + share F u u = 1.
    by rewrite -(total_at u (share F u)) totalD -(share_total F u); apply: eq_total => x; case: eqP => /=; lra.
  by have := @share_least u u erefl; lra.
suff : spread_inside + spread_outside <= total2 paid + total2 paid by lra.
rewrite {2}(total2C paid) [spread_inside]spreadE [spread_outside]spreadE !total2D; apply: le_total2 => u x.
rewrite -Rmult_plus_distr_l -INR_add -big_split /= (eq_bigr (fun v => similar u v != similar x v : nat)); last first.
  by move=> v _; case: (F u == F v); lia.
rewrite -/(distance u x) /paid (shareC F x) (eq_sym u); have share0 := share_ge0 F u x.
case: (eqVneq x u) => [->|_]; first by rewrite distance0 /=; lra.
case: (F x =P F u) => [/esym/distance_in_fairlet/INR_leq|/eqP/negbTE other]; last by rewrite /share other /=; lra.
by rewrite INR_add /=; nra.
Qed.

Theorem following_bound K moved : follows F K moved ->
  INR (cost (fun u => moved (F u))) <=
  INR (cost K) + 2 * (1 - 1 / INR f) * INR (mcost F) + (1 - 4 / INR f) * (INR (inner F) / 2).
Proof.
case=> L [order [all /in_turnE/(chosen_is_no_worse all) no_worse /INR_leq no_higher]].
have : price_of F price L = 2 * INR (cost (L \o F)) by rewrite -[2]/(INR 2) -INR_mul -errorsE INR_sum2.
have := draw_bound K; have := inside_bound; have := spread_bound.
by move: no_higher; rewrite errorsE INR_mul /comp [INR 2]/=; lra.
Qed.

End Following.

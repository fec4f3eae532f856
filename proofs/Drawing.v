(** Each fairlet follows a random member. Some choice without chance does no worse than that draw in the mean. *)

From Coq Require Import Reals Lra Psatz.
From mathcomp Require Import all_ssreflect zify.
From Fairopt Require Import Statement Sums Words.
Set Implicit Arguments.
Unset Strict Implicit.
Local Open Scope R_scope.

Section Drawing.
Variables (G : instance) (F : labels G).
Local Notation V := (vertex G).
Implicit Types (K L : labels G) (p : odds G) (u v : V).

(** The probability that u's fairlet draws the member x. *)
Definition share u x := INR (F x == F u) / INR (part_size F u).

Lemma size_gt0 u : 0 < INR (part_size F u).
Proof. exact/INR_gt0/part_size_gt0. Qed.

Lemma share_ge0 u x : 0 <= share u x.
Proof. by apply: Rle_mult_inv_pos; [exact: pos_INR | exact: size_gt0]. Qed.

Lemma shareC u x : share u x = share x u.
Proof. by rewrite /share eq_sym /part_size; case: eqP => [->|_] //=; lra. Qed.

Lemma share_total u : \total_(x : V) share u x = 1.
Proof. by rewrite -big_distrl -INR_sum /= -/(part_size F u); have pos := size_gt0 u; field; lra. Qed.

(** The mean of [y] over the member that u's fairlet draws, and over the members that two fairlets draw. *)
Definition mean1 u (y : V -> R) := \total_(x : V) (share u x * y x).
Definition mean2 u v (y : V -> V -> R) := mean1 u (fun x => mean1 v (y x)).

Lemma le_mean1 u y z : (forall x, F x = F u -> y x <= z x) -> mean1 u y <= mean1 u z.
Proof.
move=> le; apply: le_total => x; case: (F x =P F u) => [/le|/eqP/negbTE other].
  exact/Rmult_le_compat_l/share_ge0.
by rewrite /share other /=; lra.
Qed.

Lemma eq_mean1 u y z : (forall x, F x = F u -> y x = z x) -> mean1 u y = mean1 u z.
Proof. by move=> eq; apply: Rle_antisym; apply: le_mean1 => x /eq; lra. Qed.

Lemma mean1_affine u a b y : mean1 u (fun x => a + b * y x) = a + b * mean1 u y.
Proof. exact/mean_affine/share_total. Qed.

(** Each vertex is as likely to be drawn as any other of its fairlet. *)
Lemma total_mean1 y : \total_(u : V) mean1 u y = \total_(x : V) y x.
Proof.
rewrite exchange_big; apply: eq_total => x; rewrite -[RHS](mean_constant _ (share_total x)).
by apply: eq_total => u; rewrite shareC.
Qed.

Lemma total_mean1_inside u (y : V -> V -> R) :
  \total_(v : V) mean1 u (y^~ v) = mean1 u (fun x => \total_(v : V) y x v).
Proof. by rewrite exchange_big; apply: eq_total => x; rewrite totalM. Qed.

Lemma total2_mean2 y : total2 (fun u v => mean2 u v y) = total2 y.
Proof.
rewrite -[RHS]total_mean1; apply: eq_total => u.
by rewrite (total_mean1_inside u (fun x v => mean1 v (y x))); apply: eq_mean1 => x _; rewrite total_mean1.
Qed.

Lemma drawnE K u c : drawn F K (F u) c = mean1 u (fun x => INR (K x == c)).
Proof.
rewrite /drawn INR_sum /Rdiv big_distrl; apply: eq_total => x /=.
by rewrite /share -mulnb INR_mul -/(part_size F u); lra.
Qed.

Definition are_odds p := forall u, (forall c, 0 <= p (F u) c) /\ \total_(c : V) p (F u) c = 1.

Lemma point_total (a : V) : \total_(c : V) INR (c == a) = 1.
Proof. by rewrite -(total_at a (fun=> 1)); apply: eq_total => c; lra. Qed.

Lemma drawn_odds K : are_odds (drawn F K).
Proof.
move=> u; split=> [c|].
  by apply: Rle_mult_inv_pos; [exact: pos_INR | exact: size_gt0].
rewrite (eq_total (drawnE K u)) (total_mean1_inside u (fun x c => INR (K x == c))) -(share_total u).
apply: eq_total => x; rewrite -[RHS]Rmult_1_r -(point_total (K x)); congr (_ * _).
by apply: eq_total => c; rewrite eq_sym.
Qed.

Lemma sent_odds p i c : are_odds p -> are_odds (sent p i c).
Proof. by move=> ok u; rewrite /sent; case: eqP => // _; split=> [?|]; [exact: pos_INR | exact: point_total]. Qed.

Lemma together_drawn K u v : F u != F v ->
  together (drawn F K) (F u) (F v) = mean2 u v (fun x y => INR (K x == K y)).
Proof.
rewrite /together => /negbTE ->.
transitivity (\total_(c : V) mean1 u (fun x => INR (c == K x) * drawn F K (F v) c)).
  by apply: eq_total => c; rewrite drawnE big_distrl; apply: eq_total => x /=; rewrite eq_sym; lra.
rewrite (total_mean1_inside u (fun x c => INR (c == K x) * drawn F K (F v) c)); apply: eq_mean1 => x _.
by rewrite total_at drawnE; apply: eq_mean1 => y _; rewrite eq_sym.
Qed.

(** Each pair pays one price if it is apart, and another if it is together. *)
Variable price : V -> V -> bool -> R.
Let pays u v (chance : R) := price u v false + (price u v true - price u v false) * chance.
Definition mean_price p := total2 (fun u v => pays u v (together p (F u) (F v))).
Definition price_of L := total2 (fun u v => price u v (L (F u) == L (F v))).

Lemma mean_price_drawn K :
  mean_price (drawn F K) =
  total2 (fun u v => if F u == F v then price u v true else mean2 u v (fun x y => price u v (K x == K y))).
Proof.
apply: eq_total2 => u v; case: ifPn => [same|/together_drawn ->]; first by rewrite /together same /pays; lra.
rewrite /pays -mean1_affine; apply: eq_mean1 => x _; rewrite -mean1_affine; apply: eq_mean1 => y _.
by case: eqP => /=; lra.
Qed.

Lemma together_linear p i j k : \total_(c : V) p i c = 1 ->
  together p j k = \total_(c : V) (p i c * together (sent p i c) j k).
Proof.
move=> one; rewrite /together /sent; case: (eqVneq j k) => [_|jk]; first by rewrite mean_constant.
case: (eqVneq j i) jk => [-> ik|_ _].
  by rewrite eq_sym (negbTE ik); apply: eq_total => c; rewrite total_at.
case: eqP => [->|_]; last by rewrite mean_constant.
by apply: eq_total => c; rewrite Rmult_comm -(total_at c (p j)); congr (_ * _); apply: eq_total => ?; lra.
Qed.

(** The mean is linear in one fairlet's odds, so its best cluster is no worse than the mean. *)
Lemma best_cluster p x best : are_odds p ->
  (forall c, mean_price (sent p (F x) best) <= mean_price (sent p (F x) c)) ->
  mean_price (sent p (F x) best) <= mean_price p.
Proof.
move=> /(_ x) [positive one] is_best.
have -> : mean_price p = \total_(c : V) (p (F x) c * mean_price (sent p (F x) c)).
  under [RHS]eq_bigr do rewrite total2M.
  rewrite [RHS]exchange_big; apply: eq_total => u; rewrite exchange_big; apply: eq_total => v.
  by rewrite mean_affine // -together_linear.
rewrite -[X in X <= _](mean_constant _ one); apply: le_total => c.
exact: Rmult_le_compat_l.
Qed.

Fixpoint chosen L p (order : seq V) : Prop :=
  if order is i :: later then
    (forall c, mean_price (sent p i (L i)) <= mean_price (sent p i c)) /\ chosen L (sent p i (L i)) later
  else True.

Lemma chosen_le L order p : are_odds p -> {subset order <= codom F} ->
  (forall u, F u \notin order -> forall c, p (F u) c = INR (c == L (F u))) ->
  chosen L p order -> price_of L <= mean_price p.
Proof.
elim: order p => [|i later IH] p ok used decided /=.
  move=> _; apply: le_total2 => u v; rewrite /pays /together.
  case: (eqVneq (F u) (F v)) => [->|_]; first by rewrite eqxx; lra.
  under eq_bigr do rewrite !decided //.
  by rewrite total_at; case: eqP => /=; lra.
case=> is_best rest; have /codomP[x ix] := used i (mem_head _ _); subst i.
apply: Rle_trans (best_cluster ok is_best); apply: IH rest; first exact: sent_odds.
  by move=> j in_later; apply: used; rewrite inE in_later orbT.
move=> u not_later c; rewrite /sent; case: eqP => [->//|/eqP other].
by apply: decided; rewrite inE negb_or other.
Qed.

Theorem chosen_is_no_worse K L order :
  order =i codom F -> chosen L (drawn F K) order -> price_of L <= mean_price (drawn F K).
Proof. by move=> all; apply: chosen_le (drawn_odds K) _ _ => [i|u]; rewrite all // codom_f. Qed.

Lemma least_exists (y : V -> R) (a : V) (s : seq V) : exists best, forall c, c \in s -> y best <= y c.
Proof.
elim: s => [|b s [best least]]; first by exists a.
by case: (Rle_lt_dec (y best) (y b)) => ?; [exists best | exists b] => c /predU1P[->|/least]; lra.
Qed.

Lemma eq_chosen L L' order p : {in order, L =1 L'} -> chosen L p order -> chosen L' p order.
Proof.
elim: order p => //= i later IH p same; rewrite -same ?mem_head // => -[best rest]; split=> //.
by apply: IH rest => j in_later; apply: same; rewrite inE in_later orbT.
Qed.

Theorem chosen_exists p : exists L order, order =i codom F /\ chosen L p order.
Proof.
suff [L ok] : exists L, chosen L p (undup (codom F)) by exists L, (undup (codom F)); split=> //; exact: mem_undup.
elim: (undup _) (undup_uniq (codom F)) p => [|i later IH] /=; first by exists id.
case/andP=> fresh /IH {}IH p; have [best least] := least_exists (fun c => mean_price (sent p i c)) i (enum V).
have [L rest] := IH (sent p i best); exists (fun j => if j == i then best else L j); rewrite eqxx.
split=> [c|]; first by apply: least; rewrite mem_enum.
by apply: eq_chosen rest => j; case: eqP => // ->; rewrite (negbTE fresh).
Qed.

End Drawing.

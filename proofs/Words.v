(** The quantities of the manual's page on the bounds. Those that count pairs count ordered ones, and so are twice as
    large as on that page. *)

From mathcomp Require Import all_ssreflect zify.
From Fairopt Require Import Statement Sums.
Set Implicit Arguments.
Unset Strict Implicit.

Section Words.
Variable G : instance.
Local Notation V := (vertex G).
Implicit Types (F K L : labels G) (u v : V).

Definition errs K u v := similar u v != (K u == K v).
Definition dis K u := \sum_v errs K u v.
Definition errors K := sum2 (errs K).
Definition inside F (x : V -> V -> nat) := sum2 (fun u v => (F u == F v) * x u v).
Definition outside F (x : V -> V -> nat) := sum2 (fun u v => (F u != F v) * x u v).
Definition inner F := inside F (fun u v => ~~ similar u v).
Definition outer F (sign : rel V) := outside F (fun u v => similar u v != sign (F u) (F v)).

Definition median F i x := \sum_(u | F u == i) ~~ similar u x < \sum_(u | F u == i) similar u x.
Definition strays F u x := similar u x != median F (F u) x.
Definition to_median F u := \sum_x strays F u x.

Lemma inside_outside F x : inside F x + outside F x = sum2 x.
Proof. by rewrite sum2D; apply: eq_sum2 => u v; case: eqP; lia. Qed.

Lemma errorsE K : errors K = 2 * cost K.
Proof.
rewrite sum2_even => [|u v]; last by rewrite similar_symmetric (eq_sym (K u)).
by apply: eq_sum2 => u v; case: (eqVneq u v) => [->|_]; rewrite /errs ?similar_loop ?eqxx ?mul1n.
Qed.

Lemma distanceC u v : distance u v = distance v u.
Proof. by apply: eq_bigr => x _; rewrite eq_sym. Qed.

Lemma distance0 u : distance u u = 0.
Proof. by apply: big1 => x _; rewrite eqxx. Qed.

Lemma distance_triangle v u w : distance u w <= distance u v + distance v w.
Proof. by rewrite -big_split; apply: leq_sum => x _ /=; do 3!case: (similar _ _). Qed.

(** Two vertices of one cluster are close, unless the clustering errs on them often. *)
Lemma distance_in_cluster K u v : K u = K v -> distance u v <= dis K u + dis K v.
Proof.
by move=> same; rewrite -big_split; apply: leq_sum => x _ /=; rewrite /errs same; case: (K v == K x); do 2!case: similar.
Qed.

Lemma distance_in_fairlet F u v : F u = F v -> distance u v <= to_median F u + to_median F v.
Proof.
move=> same; rewrite -big_split; apply: leq_sum => x _ /=.
by rewrite /strays same; do 2!case: (similar _ _); case: median.
Qed.

Lemma by_fairlet F (center : V -> V -> bool) :
  \sum_u \sum_x (similar u x != center (F u) x) = \sum_i \sum_x \sum_(u | F u == i) (similar u x != center i x).
Proof.
rewrite (partition_big F xpredT) //=; apply: eq_bigr => i _.
by rewrite exchange_big; apply: eq_bigr => x _; apply: eq_bigr => u /eqP ->.
Qed.

Lemma misses_of F i x b : \sum_(u | F u == i) (similar u x != b) =
  if b then \sum_(u | F u == i) ~~ similar u x else \sum_(u | F u == i) similar u x.
Proof. by case: b; apply: eq_bigr => u _; case: similar. Qed.

Lemma mcostE F : mcost F = \sum_u to_median F u.
Proof.
rewrite by_fairlet; apply: eq_bigr => i _; apply: eq_bigr => x _.
by rewrite misses_of /median; case: ltnP.
Qed.

(** The median is at least as good as any other center. *)
Lemma mcost_le F (center : V -> V -> bool) : mcost F <= \sum_u \sum_x (similar u x != center (F u) x).
Proof.
rewrite by_fairlet; apply: leq_sum => i _; apply: leq_sum => x _.
by rewrite misses_of; case: center; rewrite ?geq_minl ?geq_minr.
Qed.

Lemma part_size_gt0 F u : 0 < part_size F u.
Proof. by apply: leq_trans (leq_term _ u); rewrite eqxx. Qed.

Lemma fair_size t K u : fair t K -> t <= part_size K u.
Proof. by move=> /(_ u); apply: leq_trans; rewrite leq_pmulr // (leq_trans _ (leq_term _ u)) // !eqxx. Qed.

Lemma at_most_one s f F u c : fairlets s f F -> \sum_v ((F v == F u) && (color v == c)) <= 1.
Proof.
case=> _ rainbow; rewrite sum_card; apply/card_le1_eqP => v w /andP[/eqP Fv /eqP cv] /andP[/eqP Fw /eqP cw].
by apply: rainbow; congruence.
Qed.

Lemma by_color (x : V -> nat) : \sum_u x u = \sum_(c < colors G) \sum_(u | color u == c) x u.
Proof. by rewrite (partition_big (fun u => Ordinal (color_range u)) xpredT). Qed.

Lemma size_by_color F u : part_size F u = \sum_(c < colors G) \sum_v ((F v == F u) && (color v == c)).
Proof.
rewrite /part_size by_color; apply: eq_bigr => c _; rewrite sum_where.
by apply: eq_bigr => v _; rewrite mulnb andbC.
Qed.

(** A fairlet is no larger than the number of colors. *)
Lemma fairlets_min s f F : fairlets s f F -> fairlets s (minn (colors G) f) F.
Proof.
move=> ok; have [sizes rainbow] := ok; split=> // u; have := sizes u.
suff : part_size F u <= \sum_(c < colors G) 1 by rewrite sum1_card card_ord; lia.
by rewrite size_by_color; apply: leq_sum => c _; apply: at_most_one ok.
Qed.

(** Unions of fairlets are fair. *)
Lemma union_is_fair t f F L : fairlets t f F -> fair t (fun u => L (F u)).
Proof.
move=> ok u; have [sizes _] := ok; rewrite big_distrr /=.
apply: (@leq_trans (sum2 (fun x v => (L (F x) == L (F u)) * ((F v == F x) && (color v == color u))))).
  rewrite sum2C; apply: leq_sum => v _; case: andP => [[/eqP Lv ->]|]; last by rewrite muln0.
  rewrite muln1; apply: leq_trans (proj1 (andP (sizes v))) _; apply: leq_sum => x _.
  by rewrite andbT (eq_sym (F v)); case: eqP => // ->; rewrite Lv eqxx.
apply: leq_sum => x _; rewrite -big_distrr /=; have := at_most_one x (color u) ok; nia.
Qed.

(** A block holds the pairs between two fairlets. *)
Definition block F (x : V -> V -> nat) i j := \sum_(u | F u == i) \sum_(v | F v == j) x u v.

Lemma sum_of_blocks F (y : V -> V -> V -> V -> nat) :
  sum2 (fun u v => y (F u) (F v) u v) = sum2 (fun i j => block F (y i j) i j).
Proof.
rewrite /sum2 (partition_big F xpredT) //=; apply: eq_bigr => i _.
rewrite /block [RHS]exchange_big /=; apply: eq_bigr => u /eqP Fu.
rewrite [LHS](partition_big F xpredT) //=; apply: eq_bigr => j _.
by apply: eq_bigr => v /eqP ->; rewrite Fu.
Qed.

Lemma blockM F k x i j : block F (fun u v => k * x u v) i j = k * block F x i j.
Proof. by rewrite big_distrr; apply: eq_bigr => u _; rewrite big_distrr. Qed.

Lemma outside_blocks F (y : V -> V -> V -> V -> nat) :
  outside F (fun u v => y (F u) (F v) u v) = sum2 (fun i j => (i != j) * block F (y i j) i j).
Proof.
by rewrite /outside (sum_of_blocks F (fun i j u v => (i != j) * y i j u v)); apply: eq_sum2 => i j; rewrite blockM.
Qed.

Lemma leq_block F x y i j : (forall u v, x u v <= y u v) -> block F x i j <= block F y i j.
Proof. by move=> le; do 2!apply: leq_sum => ? _. Qed.

Lemma eq_block F x y i j : (forall u v, x u v = y u v) -> block F x i j = block F y i j.
Proof. by move=> eq; do 2!apply: eq_bigr => ? _. Qed.

Lemma blockD F x y i j : block F x i j + block F y i j = block F (fun u v => x u v + y u v) i j.
Proof. by rewrite -big_split; apply: eq_bigr => u _; rewrite big_split. Qed.

Lemma block_product F (x y : V -> nat) i j :
  (\sum_(u | F u == i) x u) * (\sum_(v | F v == j) y v) = block F (fun u v => x u * y v) i j.
Proof. exact: big_distrlr. Qed.

(** The size of the fairlet with a given name, which is 0 for an unused one. *)
Definition named_size F i := \sum_u (F u == i).

Lemma between_both F sign i j : between F sign i j + between F (~~ sign) i j = named_size F i * named_size F j.
Proof.
have sizeE k : named_size F k = \sum_(u | F u == k) 1 by rewrite sum_where; apply: eq_bigr => u _; rewrite muln1.
by rewrite !sizeE block_product blockD; apply: eq_block => u v; case: similar; case: sign.
Qed.

Lemma named_size_le s f F i : fairlets s f F -> named_size F i <= f.
Proof.
case=> sizes _; case: (pickP (fun u => F u == i)) => [u /eqP <-|none]; first by case/andP: (sizes u).
by rewrite /named_size big1 // => u _; rewrite none.
Qed.

Lemma betweenC F sign i j : between F sign i j = between F sign j i.
Proof. by rewrite /between exchange_big; do 2!apply: eq_bigr => ? _; rewrite similar_symmetric. Qed.

End Words.

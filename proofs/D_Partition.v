(** Step D for [Partition]. Every fair clustering splits into small fairlets, which the other decompositions use too. *)

From mathcomp Require Import all_ssreflect zify.
From Fairopt Require Import Statement Sums Words.
Set Implicit Arguments.
Unset Strict Implicit.

Lemma count_residue q j n : j < q -> \sum_(0 <= p < n) (p %% q == j) = n %/ q + (j < n %% q).
Proof.
move=> jq; elim: n => [|n IH]; first by rewrite big_nil div0n mod0n.
have q0 : 0 < q by lia.
have below := ltn_pmod n q0; rewrite big_nat_recr //= IH divnS // modnS.
have -> : (q %| n.+1) = ((n %% q).+1 == q).
  rewrite {1}(divn_eq n q) -addnS dvdn_addr ?dvdn_mull //.
  by apply/idP/eqP => [/(dvdn_leq (ltn0Sn _))|->//]; move: (n %% q) below; lia.
by move: (n %% q) (n %/ q) below => r d; case: (r.+1 =P q); lia.
Qed.

Section Partition.
Variables (G : instance) (K : labels G) (t : nat).
Hypotheses (t_gt0 : 0 < t) (K_fair : fair t K).
Local Notation V := (vertex G).

(** Sort each cluster by color, and deal it out to as many fairlets as have room for t vertices. *)
Let deck k := sort (relpre (@color G) leq) [seq v <- enum V | K v == k].
Let place u := index u (deck (K u)).
Let hands u := part_size K u %/ t.
Let hand u := (K u, place u %% hands u).

Lemma in_deck u : u \in deck (K u).
Proof. by rewrite mem_sort mem_filter eqxx mem_enum. Qed.

Lemma sum_deck u (y : V -> nat) :
  \sum_v (K v == K u) * y v = \sum_(0 <= p < size (deck (K u))) y (nth u (deck (K u)) p).
Proof. by rewrite -(big_nth u xpredT) (perm_big _ (permEl (perm_sort _ _))) big_filter big_enum_cond -sum_where. Qed.

Lemma deck_size u : size (deck (K u)) = part_size K u.
Proof.
have := sum_deck u (fun=> 1); rewrite sum_nat_const_nat muln1 subn0 => <-.
by apply: eq_bigr => v _; rewrite muln1.
Qed.

Lemma hands_gt0 u : 0 < hands u.
Proof. by rewrite divn_gt0 //; exact: fair_size. Qed.

Lemma hand_size u : t <= \sum_v (hand v == hand u) <= 2 * t - 1.
Proof.
have -> : \sum_v (hand v == hand u) = \sum_(0 <= p < part_size K u) (p %% hands u == place u %% hands u).
  transitivity (\sum_v (K v == K u) * (index v (deck (K u)) %% hands u == place u %% hands u)).
    apply: eq_bigr => v _; rewrite xpair_eqE mulnb; case: (K v =P K u) => //= same.
    by rewrite /place /hands /part_size same.
  rewrite sum_deck -deck_size; apply: eq_big_nat => p /= inside.
  by rewrite index_uniq // sort_uniq filter_uniq // enum_uniq.
have some := hands_gt0 u; rewrite count_residue ?ltn_pmod //.
have := leq_trunc_div (part_size K u) t; have := ltn_ceil (part_size K u) t_gt0; rewrite -/(hands u).
have := divn_eq (part_size K u) (hands u); have := ltn_pmod (part_size K u) some.
move: (part_size K u %/ hands u) (part_size K u %% hands u) (place u %% _) => d r j.
by move: (hands u) (part_size K u) some => q n; case: (ltnP j r); nia.
Qed.

(** Two vertices of one color in one hand would have a whole round of that color between them. *)
Lemma hand_colors u v : hand u = hand v -> color u = color v -> u = v.
Proof.
wlog order : u v / place u <= place v => [sym|].
  by case/orP: (leq_total (place u) (place v)) => /sym same ? ?; [exact: same | exact/esym/same].
case=> same; rewrite [hands v]/hands /part_size -same -/(part_size K u) -/(hands u) => /esym/eqP.
have v_in : v \in deck (K u) by rewrite same in_deck.
have u_at : nth u (deck (K u)) (place u) = u by rewrite nth_index // in_deck.
have v_at : nth u (deck (K u)) (place v) = v by rewrite /place -same nth_index.
have v_lt : place v < size (deck (K u)) by rewrite /place -same index_mem.
rewrite eqn_mod_dvd // => round one_color; case: (eqVneq (place u) (place v)) => [eq|ne].
  by rewrite -v_at -eq u_at.
have far : hands u <= place v - place u by apply: dvdn_leq round; lia.
have : \sum_(place u <= p < (place v).+1) 1 <= \sum_w ((K w == K u) && (color w == color u)).
  under [X in _ <= X]eq_bigr do rewrite -mulnb.
  rewrite sum_deck [X in _ <= X](@big_cat_nat _ _ _ (place v).+1) //=; apply: leq_trans (leq_addr _ _).
  rewrite [X in _ <= X](@big_cat_nat _ _ _ (place u)) //=; last by lia.
  apply: leq_trans (leq_addl _ _); rewrite !big_nat; apply: leq_sum => p /andP[after before].
  have rises a b : a <= b -> b <= place v -> color (nth u (deck (K u)) a) <= color (nth u (deck (K u)) b).
    move=> ab bv; apply: (@sorted_leq_nth _ (relpre (@color G) leq)) => //; rewrite ?inE; try lia.
    - by move=> ? ? ?; exact: leq_trans.
    - by move=> ? /=.
    - by apply: sort_sorted => ? ?; exact: leq_total.
  by have := rises _ _ after before; have := rises p _ before (leqnn _); rewrite u_at v_at; lia.
have := K_fair u; rewrite mulnC -leq_divRL // -/(hands u) sum_nat_const_nat.
by move: (hands u) far => q; lia.
Qed.

Theorem refinement : exists2 F, fairlets t (2 * t - 1) F & forall u, K (F u) = K u.
Proof.
pose F u := odflt u [pick v | hand v == hand u].
have named u : hand (F u) = hand u by rewrite /F; case: pickP => // v /eqP.
have same u v : (F u == F v) = (hand u == hand v).
  apply/eqP/eqP => [eq|eq]; first by rewrite -named eq named.
  by rewrite /F eq; case: pickP => // /(_ v); rewrite eqxx.
exists F => [|u]; last by case: (named u).
split=> [u|u v /eqP]; last by rewrite same => /eqP; exact: hand_colors.
by rewrite /part_size; under eq_bigr do rewrite same; exact: hand_size.
Qed.

(** The clusters themselves serve as the centers. *)
Theorem partition_bound (F : labels G) : chooses (Partition t) F -> mcost F <= 2 * cost K.
Proof.
have [F' ok inside] := refinement; case=> _ /(_ _ ok) /leq_trans; apply; rewrite -errorsE.
apply: leq_trans (mcost_le F' (fun i x => K i == K x)) _.
by apply: leq_sum2 => u x; rewrite inside.
Qed.

End Partition.

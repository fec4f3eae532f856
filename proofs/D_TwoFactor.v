(** Step D for the paper's 2-factor. *)

From mathcomp Require Import all_ssreflect zify.
From Fairopt Require Import Statement Sums Words D_Partition D_Cycles.
Set Implicit Arguments.
Unset Strict Implicit.

Section TwoFactor.
Variable G : instance.
Local Notation V := (vertex G).
Implicit Types (F K : labels G) (u v : V).

(** Split the clusters of K into pairs and triples, and make each a cycle. *)
Lemma cheap_two_factor K : fair 2 K -> exists2 succ, two_factor succ & cycles_weight (G := G) succ <= 4 * cost K.
Proof.
case/refinement=> // F [sizes rainbow] inside.
pose ring i := enum [pred v | F v == i]; pose succ u := next (ring (F u)) u.
have in_ring u : u \in ring (F u) by rewrite mem_enum inE.
have stays u : F (succ u) = F u by have := in_ring u; rewrite -mem_next mem_enum => /eqP.
have one_to_one : injective succ.
  move=> u v eq; have same : F u = F v by rewrite -stays eq stays.
  by move: eq; rewrite /succ same; apply: (can_inj (prev_next (enum_uniq _))).
exists succ.
  split=> // u; apply/eqP => /(rainbow _ _ (stays u)) fixed.
  have is_u v : F v == F u -> v = u.
    move=> same; have /iter_findex <- : fconnect (next (ring (F u))) u v.
      by rewrite [LHS in is_true LHS](fconnect_cycle (cycle_next (enum_uniq _)) (in_ring u)) mem_enum.
    by elim: (findex _ _ _) => //= k ->.
  have /andP[+ _] := sizes u; rewrite /part_size sum_card => /card_gt1P[a [b [/is_u -> /is_u ->]]].
  by rewrite eqxx.
have : \sum_u (dis K u + dis K (succ u)) = 4 * cost K.
  by rewrite big_split /= -(@reindex_inj _ _ _ _ succ xpredT (dis K)) // -[\sum_u _]/(errors K) errorsE; lia.
by move=> <-; apply: leq_sum => u _; apply: distance_in_cluster; rewrite -inside -stays inside.
Qed.

Lemma least_two_factor succ K : minimizes (@two_factor G) (@cycles_weight G) succ -> fair 2 K -> cycles_weight succ <= 4 * cost K.
Proof. by case=> _ least /cheap_two_factor [other /least]; exact: leq_trans. Qed.

Section Split.
Variables (succ : V -> V) (kept : V -> bool).
Hypotheses (succ_ok : two_factor succ) (split_ok : paper_split succ kept).
Let succ_injective := proj1 succ_ok.
Let back := finv succ.
Let F := pieces succ kept.

Lemma succ_back u : succ (back u) = u. Proof. exact: f_finv. Qed.
Lemma back_succ u : back (succ u) = u. Proof. exact: finv_f. Qed.

Lemma kept_before u : ~~ kept u -> kept (back u).
Proof. by have [/(_ (back u))] := split_ok; rewrite succ_back; case: (kept u); rewrite ?orbF. Qed.

Variant position u : V -> bool -> bool -> Prop :=
  | Last b : position u u false b
  | BeforeLast : position u (succ u) true false
  | FirstOfThree of ~~ kept (succ (succ u)) & color (succ (succ u)) != color u : position u (succ (succ u)) true true.

Lemma positionP u : position u (F u) (kept u) (kept (succ u)).
Proof.
have [_ /(_ u) + _] := split_ok; rewrite /F /pieces; case here: (kept u); last by rewrite here; constructor.
by case: (kept (succ u)) => [/(_ isT) /andP[]|]; constructor.
Qed.

Lemma last_dropped u : ~~ kept (F u).
Proof.
have := erefl (kept u); have := erefl (kept (succ u)).
by case: {-2}(F u) {1}(kept u) {1}(kept (succ u)) / (positionP u) (erefl (F u)) => [b||] => [_ _ <-|_ <-|].
Qed.

Theorem pieces_are_fairlets : fairlets 2 3 F.
Proof.
have differs := proj2 succ_ok; split=> [u|u v].
  have dropped := last_dropped u; apply/andP; split.
    apply: leq_trans (@leq_two_terms _ _ (F u) (back (F u)) _); last first.
      by apply: contra (differs (back (F u))) => /eqP {2}<-; rewrite succ_back.
    by move: (F u) dropped => z dropped; rewrite /F /pieces kept_before // succ_back !(negbTE dropped) eqxx.
  rewrite /part_size sum_card; apply: leq_trans (card_size [:: F u; back (F u); back (back (F u))]).
  apply/subset_leq_card/subsetP => v /eqP <-.
  by case: (positionP v) => *; rewrite !inE ?back_succ eqxx ?orbT.
case: (positionP u) => [?||_ du]; case: (positionP v) => [?||_ dv] //; do ?move/succ_injective => //.
- by move=> -> /eqP; rewrite (negbTE (differs _)).
- by move=> -> /eqP; rewrite (negbTE dv).
- by move=> <- /esym/eqP; rewrite (negbTE (differs _)).
- by move=> -> /eqP; rewrite (negbTE (differs _)).
- by move=> <- /esym/eqP; rewrite (negbTE du).
- by move=> <- /esym/eqP; rewrite (negbTE (differs _)).
Qed.

Definition kept_weight := \sum_u kept u * distance u (succ u).

(** The vertex before the last serves as the center. *)
Lemma mcost_le_kept : mcost F <= kept_weight.
Proof.
apply: leq_trans (mcost_le F (fun i => similar (back i))) _.
apply: (@leq_trans (\sum_u (~~ kept u * distance (back u) u + (kept u && kept (succ u)) * distance u (succ u)))).
  apply: leq_sum => u _; rewrite -/(distance u (back (F u))).
  by case: (positionP u) => *; rewrite ?back_succ ?distance0 //= ?(distanceC (back u)); lia.
rewrite big_split /= (reindex_inj succ_injective) -big_split; apply: leq_sum => u _ /=.
by have [/(_ u) + _ _] := split_ok; rewrite back_succ; case: (kept u); case: (kept (succ u)); lia.
Qed.

Lemma kept_le_all : kept_weight <= cycles_weight succ.
Proof. by apply: leq_sum => u _; case: kept; lia. Qed.

(** With two colors every other edge is dropped, and twice those are a 2-factor too. *)
Lemma two_colors : colors G = 2 -> minimizes (@two_factor G) (@cycles_weight G) succ -> 2 * kept_weight <= cycles_weight succ.
Proof.
move=> two [_ least]; have differs := proj2 succ_ok.
have alternates u : kept (succ u) = ~~ kept u.
  have [/(_ u) some /(_ u) triple _] := split_ok; have := differs u; have := differs (succ u).
  have := color_range u; have := color_range (succ u); have := color_range (succ (succ u)).
  by move: some triple; case: (kept u); case: (kept (succ u)); lia.
have before u : kept (back u) = ~~ kept u by rewrite -{2}(succ_back u) alternates negbK.
pose partner u := if kept u then back u else succ u.
have /least : two_factor partner.
  split=> [|u]; last by rewrite /partner; case: kept; rewrite // -{2}(succ_back u) eq_sym.
  apply: inv_inj => u; rewrite /partner; case here: (kept u).
    by rewrite before here /= succ_back.
  by rewrite alternates here /= back_succ.
pose dropped := \sum_u ~~ kept u * distance u (succ u).
have -> : cycles_weight partner = dropped + dropped.
  transitivity (\sum_u kept u * distance u (back u) + dropped).
    by rewrite -big_split; apply: eq_bigr => u _ /=; rewrite /partner; case: kept; lia.
  congr (_ + _); rewrite (reindex_inj succ_injective); apply: eq_bigr => u _ /=.
  by rewrite alternates back_succ distanceC.
have -> : cycles_weight succ = kept_weight + dropped.
  by rewrite -big_split; apply: eq_bigr => u _ /=; case: kept; lia.
lia.
Qed.

End Split.

Theorem any_split_bound F K : chooses AnySplit F -> fair 2 K ->
  mcost F <= 4 * cost K /\ (colors G = 2 -> mcost F <= 2 * cost K).
Proof.
case=> succ [kept [least split_ok ->]] /(least_two_factor least) cheap; have [succ_ok _] := least.
have := mcost_le_kept succ_ok split_ok; have := kept_le_all succ kept.
by split=> [|two]; last have := two_colors succ_ok split_ok two least; lia.
Qed.

Theorem cheapest_split_bound F K : chooses CheapestSplit F -> fair 2 K -> 3 * mcost F <= 8 * cost K.
Proof.
case=> succ [kept [least [_ cheapest] ->]] /(least_two_factor least) cheap; have [succ_ok _] := least.
have [k1 [k2 [k3 [ok1 ok2 ok3 dropped]]]] := three_splits succ_ok.
have below k (ok : paper_split succ k) := leq_trans (cheapest _ ok) (mcost_le_kept succ_ok ok).
suff : kept_weight succ k1 + kept_weight succ k2 + kept_weight succ k3 <= 2 * cycles_weight succ.
  by have := below _ ok1; have := below _ ok2; have := below _ ok3; lia.
rewrite -!big_split big_distrr; apply: leq_sum => u _ /=.
by have := dropped u; case: (k1 u); case: (k2 u); case: (k3 u); lia.
Qed.

Lemma cheapest_is_any F : chooses (G := G) CheapestSplit F -> chooses AnySplit F.
Proof. by case=> succ [kept [least [ok _] ->]]; exists succ, kept. Qed.

Theorem cheapest_split_exists K : fair 2 K -> exists F, chooses (G := G) CheapestSplit F.
Proof.
case/cheap_two_factor=> first /(minimum_exists (@cycles_weight G)) [succ least] _.
have [k1 [_ [_ [ok _ _ _]]]] := three_splits (proj1 least).
have [kept cheapest] := minimum_exists (fun other => mcost (pieces succ other)) ok.
by exists (pieces succ kept), succ, kept.
Qed.

End TwoFactor.

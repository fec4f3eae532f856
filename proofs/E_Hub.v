(** Step E: every color is matched to one hub color. *)

From mathcomp Require Import all_ssreflect zify.
From Fairopt Require Import Statement Sums Words D_Chain.
Set Implicit Arguments.
Unset Strict Implicit.

Section Hub.
Variable G : instance.
Local Notation C := (colors G).
Implicit Types F K : labels G.

Lemma hub_weightE F h : fairlets C C F -> h < C -> hub_weight h F = \sum_(c < C) link F c h.
Proof. by move=> ok hC; apply: eq_bigr => c _; rewrite matching_weightE // linkC. Qed.

(** The best hub is no worse than the mean of all hubs, with matchings that stay inside the clusters of K. *)
Theorem hub_bound F K : 0 < C -> chooses Hub F -> fair C K -> C * mcost F + 4 * cost K <= C * (4 * cost K).
Proof.
move=> C0 [h [[hC F_ok] least]] /(equal_refinement C0) [H H_ok inside].
have below : C * mcost F <= sum2 (fun h c : 'I_C => link H c h).
  rewrite -{1}[C]card_ord -sum_nat_const; apply: leq_sum => other _.
  apply: leq_trans (mcost_by_links F_ok hC) _; rewrite -!hub_weightE //.
  exact: (least (nat_of_ord other, H)).
have all : sum2 (fun h c : 'I_C => color_dis K c) = C * (2 * cost K).
  by rewrite /sum2 total_color_dis sum_nat_const card_ord.
have own : sum2 (fun h c : 'I_C => (c == h) * color_dis K c) = 2 * cost K.
  by rewrite -total_color_dis; apply: eq_bigr => k _; rewrite sum_at.
suff : sum2 (fun h c : 'I_C => link H c h) + 2 * (2 * cost K) <= C * (2 * cost K) + C * (2 * cost K) by lia.
rewrite -all -own [X in _ <= _ + X]sum2C sum2M !sum2D; apply: leq_sum2 => k c.
case: (eqVneq c k) => [->|_]; first by rewrite link0; lia.
by rewrite addn0; exact: link_in_clusters.
Qed.

Theorem hub_exists K : 0 < C -> fair C K -> exists F, chooses (G := G) Hub F.
Proof.
move=> C0 /(equal_refinement C0) [F0 ok _].
have [[h F] least] := @minimum_exists _ (fun '(h, F) => h < C /\ fairlets C C F) (fun '(h, F) => hub_weight h F) (0, F0) (conj C0 ok).
by exists F, h.
Qed.

End Hub.

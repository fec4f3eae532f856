(** Step D for the paper's chain of matchings between equal colors. *)

From mathcomp Require Import all_ssreflect zify.
From Fairopt Require Import Statement Sums Words D_Partition.
Set Implicit Arguments.
Unset Strict Implicit.

(** Walk from each of the colors before m to m, one matching at a time. *)
Lemma one_side (link : nat -> nat -> nat) (D : nat -> nat) m :
  (forall a, link a a = 0) -> (forall a b c, link a c <= link a b + link b c) ->
  (forall c, c < m -> link c c.+1 <= D c + D c.+1) ->
  \sum_(0 <= c < m) link c m <= (2 * m - 1) * (\sum_(0 <= c < m) D c) + m * D m.
Proof.
move=> zero triangle; elim: m => [|m IH] step; first by rewrite big_nil.
apply: (@leq_trans (\sum_(0 <= c < m.+1) (link c m + (D m + D m.+1)))).
  by apply: leq_sum => c _; apply: leq_trans (triangle c m m.+1) _; rewrite leq_add2l step.
rewrite big_split sum_nat_const_nat !big_nat_recr //= zero.
have /IH : forall c, c < m -> link c c.+1 <= D c + D c.+1 by move=> c /ltnW /step.
by move: (\sum_(0 <= c < m) link c m) (\sum_(0 <= c < m) D c) => a b; nia.
Qed.

Lemma both_sides (link : nat -> nat -> nat) (D : nat -> nat) C :
  (forall a, link a a = 0) -> (forall a b c, link a c <= link a b + link b c) -> (forall a b, link a b = link b a) ->
  (forall c, c.+1 < C -> link c c.+1 <= D c + D c.+1) -> 1 < C ->
  \sum_(0 <= c < C) link c (C %/ 2) <= (C - 1) * (\sum_(0 <= c < C) D c).
Proof.
move=> zero triangle sym step C2; set m := C %/ 2; pose r := C - 1 - m.
have around y : \sum_(0 <= c < C) y c = \sum_(0 <= c < m) y c + y m + \sum_(0 <= c < r) y (C - 1 - c).
  rewrite (@big_cat_nat _ _ _ m.+1) //= ?big_nat_recr //=; last by lia.
  congr (_ + _); rewrite big_nat_rev -{1}[m.+1]add0n big_addn /=.
  have -> : C - m.+1 = r by lia.
  by apply: eq_bigr => c _; congr y; lia.
have := @one_side link D m zero triangle (fun c below => step c ltac:(lia)).
have /(_ (fun=> zero _) (fun _ _ _ => triangle _ _ _)) :=
  @one_side (fun a b => link (C - 1 - a) (C - 1 - b)) (fun c => D (C - 1 - c)) r.
have -> : C - 1 - r = m by lia.
have steps c : c < r -> link (C - 1 - c) (C - 1 - c.+1) <= D (C - 1 - c) + D (C - 1 - c.+1).
  move=> below; have -> : C - 1 - c = (C - 1 - c.+1).+1 by lia.
  by rewrite sym addnC step //; lia.
move=> /(_ steps); rewrite !around zero.
have : 2 * m - 1 <= C - 1 /\ 2 * r - 1 <= C - 1 /\ m + r = C - 1 by lia.
by do 4!move: (\sum_(_ <= _ < _) _) => ?; move: (D m) (2 * m - 1) (2 * r - 1) (C - 1) (m) (r) => ?; nia.
Qed.

Section Mates.
Variables (G : instance) (F : labels G).
Local Notation V := (vertex G).
Local Notation C := (colors G).
Hypothesis F_ok : fairlets C C F.

(** The vertex of the color c in u's fairlet. *)
Definition mate c u := odflt u [pick v | (F v == F u) && (color v == c)].

Lemma mate_fairlet c u : F (mate c u) = F u.
Proof. by rewrite /mate; case: pickP => // v /andP[/eqP]. Qed.

Lemma mate_color c u : c < C -> color (mate c u) = c.
Proof.
move=> cC; rewrite /mate; case: pickP => [v /andP[_ /eqP]//|none].
have := proj1 F_ok u; rewrite size_by_color (bigD1 (Ordinal cC)) //= big1 => [|v _]; last by rewrite none.
have : \sum_(k < C | k != Ordinal cC) \sum_v ((F v == F u) && (color v == k)) <= \sum_(k < C | k != Ordinal cC) 1.
  by apply: leq_sum => k _; apply: at_most_one F_ok.
by rewrite sum1_card cardC1 card_ord; move: (\sum_(_ < _ | _) _) => n; lia.
Qed.

Lemma mateE c u v : c < C -> ((F v == F u) && (color v == c)) = (v == mate c u).
Proof.
move=> cC; apply/andP/eqP => [[/eqP Fv /eqP cv]|->]; last by rewrite mate_fairlet mate_color.
by apply: (proj2 F_ok); rewrite ?mate_fairlet ?mate_color.
Qed.

Lemma mate_same c u v : c < C -> F u = F v -> mate c u = mate c v.
Proof. by move=> cC same; apply/eqP; rewrite -mateE // mate_fairlet mate_color // same !eqxx. Qed.

Lemma mate_self u : mate (color u) u = u.
Proof. by apply/esym/eqP; rewrite -mateE ?color_range // !eqxx. Qed.

(** Each fairlet is counted by its vertex of the color 0. *)
Lemma sum_of_color c (y : V -> nat) : c < C -> \sum_(u | color u == c) y u = \sum_(r | color r == 0) y (mate c r).
Proof.
move=> cC; have C0 : 0 < C by lia.
rewrite (reindex_onto (mate c) (mate 0)) => [|u /eqP <-]; last first.
  by rewrite (mate_same (color_range u) (mate_fairlet _ _)) mate_self.
apply: eq_bigl => r; rewrite mate_color // eqxx /= (mate_same C0 (mate_fairlet _ _)).
by rewrite eq_sym -mateE // eqxx.
Qed.

Definition link a b := \sum_(r | color r == 0) distance (mate a r) (mate b r).

Lemma link0 a : link a a = 0.
Proof. by apply: big1 => r _; rewrite distance0. Qed.

Lemma linkC a b : link a b = link b a.
Proof. by apply: eq_bigr => r _; rewrite distanceC. Qed.

Lemma matching_weightE a b : a < C -> b < C -> matching_weight a b F = link a b.
Proof.
move=> aC bC; rewrite /matching_weight sum_of_color //; apply: eq_bigr => r _.
by rewrite (big_pred1 (mate b r)) // => v; rewrite /= mate_fairlet mateE.
Qed.

(** The vertex of any one color can serve as the center. *)
Lemma mcost_by_links h : h < C -> mcost F <= \sum_(c < C) link c h.
Proof.
move=> hC; pose center i x := [exists v, [&& F v == i, color v == h & similar v x]].
have centerE u x : center (F u) x = similar (mate h u) x.
  apply/existsP/idP => [[v]|sim]; last by exists (mate h u); rewrite andbA mateE // eqxx.
  by rewrite andbA mateE // => /andP[/eqP <-].
apply: leq_trans (mcost_le F center) _; rewrite by_color; apply: leq_sum => c _.
rewrite sum_of_color //; apply: leq_sum => r _; apply: leq_sum => x _.
by rewrite mate_fairlet centerE.
Qed.

Definition color_dis (K : labels G) c := \sum_(u | color u == c) dis K u.

Lemma link_in_clusters K a b :
  (forall u, K (F u) = K u) -> a < C -> b < C -> link a b <= color_dis K a + color_dis K b.
Proof.
move=> inside aC bC; rewrite /color_dis (sum_of_color _ aC) (sum_of_color _ bC) -big_split.
by apply: leq_sum => r _; apply: distance_in_cluster; rewrite -inside mate_fairlet -[RHS]inside mate_fairlet.
Qed.

End Mates.

Section Chain.
Variable G : instance.
Local Notation V := (vertex G).
Local Notation C := (colors G).
Implicit Types F H K : labels G.

Lemma equal_refinement K : 0 < C -> fair C K -> exists2 F, fairlets C C F & forall u, K (F u) = K u.
Proof.
move=> C0 /(refinement C0) [F /fairlets_min ok inside]; exists F => //.
by move: ok; have -> : minn C (2 * C - 1) = C by lia.
Qed.

Lemma total_color_dis K : \sum_(c < C) color_dis K c = 2 * cost K.
Proof. by rewrite -errorsE [RHS]by_color. Qed.

Theorem chain_bound F K : 1 < C -> chooses Chain F -> fair C K -> mcost F <= (C - 1) * (2 * cost K).
Proof.
move=> C2 least /equal_refinement [|H H_ok inside]; first by lia.
have [F_ok _] := least 0; apply: leq_trans (@mcost_by_links _ _ F_ok (C %/ 2) _) _; first by lia.
rewrite -total_color_dis -(big_mkord xpredT (fun c => link F c _)) -(big_mkord xpredT (color_dis K)).
apply: both_sides (link0 F) _ (linkC F) _ C2 => [a b c|c cC].
  by rewrite -big_split; apply: leq_sum => r _; exact: distance_triangle.
have [_ /(_ _ H_ok)] := least c; rewrite !matching_weightE //; try lia.
by move/leq_trans; apply; apply: link_in_clusters => //; lia.
Qed.

Lemma one_of_each F : (forall u v, F u = F v -> color u = color v -> u = v) ->
  (forall u c, c < C -> exists2 v, F v = F u & color v = c) -> fairlets C C F.
Proof.
move=> rainbow present; split=> // u.
have ok : fairlets 0 #|V| F by split=> // v; rewrite /part_size sum_card max_card.
rewrite size_by_color (eq_bigr (fun=> 1)) ?sum1_card ?card_ord ?leqnn // => c _.
apply/eqP; rewrite eqn_leq (at_most_one _ _ ok) /=; have [v Fv cv] := present u c (ltn_ord c).
by apply: leq_trans (leq_term _ v); rewrite Fv cv !eqxx.
Qed.

(** Take the matchings up to the color n from F, and the others from H. *)
Lemma joined F H n : fairlets C C F -> fairlets C C H -> n < C -> exists J : labels G,
  [/\ fairlets C C J, forall c, c < n -> matching_weight c c.+1 J = matching_weight c c.+1 F
    & matching_weight n n.+1 J = matching_weight n n.+1 H].
Proof.
move=> F_ok H_ok nC; pose base v := if color v <= n then v else mate H n v.
have late u v : color u = n -> n < color v -> (F (base v) == F u) = (H v == H u).
  move=> cu cv; rewrite /base leqNgt cv /= -[LHS]andbT -(eqxx n) -{2}(mate_color H_ok v nC) mateE //.
  by rewrite -{2}cu mate_self // eq_sym -mateE // cu eqxx andbT eq_sym.
exists (fun v => F (base v)); split.
- apply: one_of_each => [u v|u c cC].
    move=> same cuv; apply/eqP; move: same; rewrite {1}/base cuv; case: leqP => [early|after].
      by rewrite /base early => same; apply/eqP/(proj2 F_ok).
    by move/esym/eqP; rewrite late ?mate_color // mate_fairlet => /eqP same; apply/eqP/(proj2 H_ok).
  case: (leqP c n) => [early|after].
    by exists (mate F c (base u)); rewrite 1?{1}/base mate_color // early mate_fairlet.
  exists (mate H c (mate F n (base u))); last exact: mate_color.
  by rewrite -[RHS](mate_fairlet F n); apply/eqP; rewrite late ?mate_color ?mate_fairlet.
- move=> c cn; apply: eq_bigr => u /eqP cu; apply: eq_bigl => v; case: (color v =P c.+1) => [cv|]; rewrite ?andbF //.
  by rewrite /base cu cv cn ltnW.
- apply: eq_bigr => u /eqP cu; apply: eq_bigl => v; case: (color v =P n.+1) => [cv|]; rewrite ?andbF //.
  by rewrite [base u]/base cu leqnn late // cv.
Qed.

Theorem chain_exists K : 0 < C -> fair C K -> exists F, chooses (G := G) Chain F.
Proof.
move=> C0 /(equal_refinement C0) [F0 F0_ok _].
suff /(_ C (leqnn _)) [F F_ok least] : forall n, n <= C ->
    exists2 F : labels G, fairlets C C F & forall c H, c < n -> fairlets C C H -> matching_weight c c.+1 F <= matching_weight c c.+1 H.
  exists F => c; split=> // H; case: (ltnP c C) => [|beyond _]; first exact: least.
  by rewrite {1}/matching_weight big1 // => u /eqP cu; have := color_range u; lia.
elim=> [|n IH] nC; first by exists F0.
have [F F_ok least] := IH (ltnW nC); have [H [H_ok H_least]] := minimum_exists (matching_weight n n.+1) F0_ok.
have [J [J_ok early last]] := joined F_ok H_ok nC; exists J => // c other.
by rewrite ltnS leq_eqVlt => /predU1P[->|cn]; [rewrite last; exact: H_least | rewrite early //; exact: least].
Qed.

End Chain.

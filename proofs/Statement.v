(** What is proved. This is the only file that a reader must trust: Theorems.v shows that Coq accepts a proof of each
    claim at its end. The words are those of "Fair Correlation Clustering" (Ahmadian, Epasto, Kumar and Mahdian, 2020).

    In a sum, a truth value counts as 1 or 0. [INR] turns a natural number into a real one. *)

From Coq Require Import Reals.
From mathcomp Require Import all_ssreflect.
Set Implicit Arguments.
Unset Strict Implicit.

Notation "\total_ ( i : T ) x" := (\big[Rplus/0%R]_(i : T) x%R) (at level 41, x at level 41, i at level 50).

(** [x] is an optimum. Nothing says which, so every claim holds however ties fall. *)
Definition minimizes T (allowed : T -> Prop) (weight : T -> nat) (x : T) :=
  allowed x /\ forall y, allowed y -> weight x <= weight y.

(** The outcomes of a randomized step, with their probabilities. A step without chance has one outcome. *)
Record chance := {
  outcome :> finType;
  probability : outcome -> R;
  probability_ge0 : forall w, (0 <= probability w)%R;
  probability_total : \total_(w : outcome) probability w = 1%R }.

Definition expected (W : chance) (x : W -> nat) := \total_(w : W) (probability w * INR (x w)).

(** The step costs at most rho times as much as anything else, in expectation. *)
Definition approximates T (weight : T -> nat) (rho : R) (W : chance) (step : W -> T) :=
  forall y, (expected (fun w => weight (step w)) <= rho * INR (weight y))%R.

(** A complete graph with weights 1 and -1, and a color for each vertex. As in the paper's embedding, each vertex has a
    positive loop. The numbers of the colors are arbitrary, so a chain may take them in any order. *)
Record instance := {
  vertex : finType;
  similar : rel vertex;
  similar_loop : reflexive similar;
  similar_symmetric : symmetric similar;
  colors : nat;
  color : vertex -> nat;
  color_range : forall u, color u < colors }.

(** The ways to find fairlets. The paper has [AnySplit] (Lemma 4.5) and [Chain] (Lemma 4.7), of which its matching of
    two equal colors is the smallest case. fairopt calls the last four two-factor, repeated-matching, hub and partition. *)
Inductive decomposition := AnySplit | CheapestSplit | Chain | Hub | Partition (t : nat).

(** Each has a rule of its own: no color has more than 1/t of a cluster. With t = C, that makes all colors equal. *)
Definition rule_t (C : nat) D := match D with AnySplit | CheapestSplit => 2 | Chain | Hub => C | Partition t => t end.

Section Algorithms.
Variable G : instance.
Local Notation V := (vertex G).
Local Notation C := (colors G).

(** ** The problem *)

(** A clustering, or a decomposition into fairlets, gives each vertex the name of its part. There are never more parts
    than vertices, so the vertices serve as names. *)
Definition labels := V -> V.
Definition part_size (K : labels) u := \sum_v (K v == K u).

(** A sum over the unordered pairs. *)
Definition pairs (x : V -> V -> nat) := (\sum_u \sum_v (u != v) * x u v) %/ 2.

(** The similar pairs that are apart, and the dissimilar ones that are together. *)
Definition cost (K : labels) := pairs (fun u v => similar u v != (K u == K v)).

Definition fair (t : nat) (K : labels) :=
  forall u, t * (\sum_v ((K v == K u) && (color v == color u))) <= part_size K u.

(** ** Fairlets *)

(** The Hamming distance of two rows of the adjacency matrix. *)
Definition distance (u v : V) := \sum_x (similar u x != similar v x).

(** The median cost. A fairlet's median takes each coordinate by majority, so each coordinate costs its minority. *)
Definition mcost (F : labels) :=
  \sum_(i : V) \sum_x minn (\sum_(u | F u == i) similar u x) (\sum_(u | F u == i) ~~ similar u x).

(** Each fairlet has from s to f vertices, all of different colors. *)
Definition fairlets s f (F : labels) :=
  (forall u, s <= part_size F u <= f) /\ (forall u v, F u = F v -> color u = color v -> u = v).

(** A 2-factor takes each vertex to the next one on its cycle. An edge that is used twice is a cycle of two. *)
Definition two_factor (next : V -> V) := injective next /\ forall u, color (next u) != color u.
Definition cycles_weight (next : V -> V) := \sum_u distance u (next u).

(** A split keeps the edge from u to [next u], or drops it. What is left of a cycle is pairs, and at most one path of
    three vertices, whose colors all differ. *)
Definition paper_split (next : V -> V) (kept : V -> bool) :=
  let starts_triple u := kept u && kept (next u) in
  [/\ forall u, kept u || kept (next u),
      forall u, starts_triple u -> ~~ kept (next (next u)) && (color (next (next u)) != color u)
    & forall u v, fconnect next u v -> starts_triple u -> starts_triple v -> u = v].

(** Those pieces are the fairlets. Each is named by its last vertex. *)
Definition pieces (next : V -> V) (kept : V -> bool) : labels :=
  let forward u := if kept u then next u else u in fun u => forward (forward u).

(** Fairlets with one vertex of each color contain a perfect matching between any two colors. This is its weight. *)
Definition matching_weight c c' (F : labels) :=
  \sum_(u | color u == c) \sum_(v | (F v == F u) && (color v == c')) distance u v.
Definition hub_weight h (F : labels) := \sum_(c < C) matching_weight h c F.

(** Every optimum here is exact. In a [Chain], the matching of each color with the next is a least one; beyond the last
    color that says nothing. *)
Definition chooses D (F : labels) :=
  match D with
  | AnySplit => exists next kept,
      [/\ minimizes two_factor cycles_weight next, paper_split next kept & F = pieces next kept]
  | CheapestSplit => exists next kept,
      [/\ minimizes two_factor cycles_weight next,
          minimizes (paper_split next) (fun other => mcost (pieces next other)) kept & F = pieces next kept]
  | Chain => forall c : nat, minimizes (fairlets C C) (matching_weight c c.+1) F
  | Hub => exists h, minimizes (fun '(h, F) => h < C /\ fairlets C C F) (fun '(h, F) => hub_weight h F) (h, F)
  | Partition t => minimizes (fairlets t (2 * t - 1)) mcost F
  end.

(** Every output is fair, and its expected cost is within the factor of every fair clustering. *)
Definition within D (factor : R) (W : chance) (output : W -> labels) :=
  (forall w, fair (rule_t C D) (output w)) /\
  forall rival, fair (rule_t C D) rival -> (expected (fun w => cost (output w)) <= factor * INR (cost rival))%R.

(** ** The paper's algorithm *)

(** The pairs between the fairlets i and j that have a given sign. *)
Definition between (F : labels) (sign : bool) i j := \sum_(u | F u == i) \sum_(v | F v == j) (similar u v == sign).

(** In the reduced instance two fairlets get the sign of their majority. A tie may get either. *)
Definition majorities (F : labels) (sign : rel V) :=
  symmetric sign /\ forall i j, between F (~~ sign i j) i j <= between F (sign i j) i j.

(** The cost of a clustering L of the fairlets. LP rounding and Pivot see the signs alone, so each overruled majority
    counts 1. An exact step sees its weight, which is the size of that majority. An unused name has no pairs. *)
Definition reduced_cost (on_weights : bool) (F : labels) (sign : rel V) (L : labels) :=
  pairs (fun i j => let weight := between F (sign i j) i j in
                    (if on_weights then weight else 0 < weight) * (sign i j != (L i == L j))).

(** Each vertex goes where its fairlet went. The color-blind step is the only approximate one. *)
Definition paper_is_within D on_weights (rho factor : R) :=
  forall F sign (W : chance) (step : W -> labels),
    chooses D F -> majorities F sign -> approximates (reduced_cost on_weights F sign) rho step ->
    within D factor (fun w u => step w (F u)).

(** ** Cluster-first *)

(** For each fairlet and each cluster, the probability that it goes there. Fairlets go independently. *)
Definition odds := V -> V -> R.
Definition together (p : odds) i j := if i == j then 1%R else \total_(c : V) (p i c * p j c).
Definition mean_cost (F : labels) (p : odds) :=
  ((\total_(u : V) \total_(v : V) if similar u v then 1 - together p (F u) (F v) else together p (F u) (F v)) / 2)%R.

(** At first, each fairlet follows a random member into that member's cluster of the color-blind clustering K. *)
Definition drawn (F K : labels) : odds :=
  fun i c => (INR (\sum_u ((F u == i) && (K u == c))) / INR (\sum_u (F u == i)))%R.
Definition sent (p : odds) i c : odds := fun j c' => if j == i then INR (c' == c) else p j c'.

(** Each fairlet i in turn takes a cluster [L i] that is best against the present odds of the others. Every name
    competes, so an empty cluster does too. *)
Fixpoint in_turn (F L : labels) (p : odds) (order : seq V) : Prop :=
  if order is i :: later then
    (forall c, (mean_cost F (sent p i (L i)) <= mean_cost F (sent p i c))%R) /\ in_turn F L (sent p i (L i)) later
  else True.

(** After that choice without chance, whole fairlets may move in any way that does not raise the cost. *)
Definition follows (F K moved : labels) :=
  exists L order, [/\ order =i codom F, in_turn F L (drawn F K) order & cost (moved \o F) <= cost (L \o F)].

(** The only approximate step is the color-blind clustering, a rho-approximation on the graph itself with no rule. *)
Definition cluster_first_is_within D (rho factor : R) :=
  forall F (W : chance) (blind moved : W -> labels),
    chooses D F -> approximates cost rho blind -> (forall w, follows F (blind w) (moved w)) ->
    within D factor (fun w u => moved w (F u)).

(** ** No claim is empty *)

(** Wherever a fair clustering exists, each step of both algorithms can be taken, with rho = 1 and so with any above. *)
Definition runs_exist D :=
  (exists K, fair (rule_t C D) K) ->
  exists F, [/\ chooses D F,
    exists2 sign, majorities F sign &
      forall on_weights, exists (W : chance) (step : W -> labels), approximates (reduced_cost on_weights F sign) 1 step,
    exists (W : chance) (blind : W -> labels), approximates cost 1 blind
  & forall K, exists moved, follows F K moved].

End Algorithms.

(** ** The factors *)

(** The largest fairlet. *)
Definition largest C D := minn C match D with AnySplit | CheapestSplit => 3 | Chain | Hub => C | Partition t => 2 * t - 1 end.

Local Open Scope R_scope.

(** The median cost of the fairlets is at most this many times the cost of any fair clustering. *)
Definition median_factor (C : nat) D :=
  if C == 2%N then 2 else
  match D with AnySplit => 4 | CheapestSplit => 8 / 3 | Chain => 2 * (INR C - 1) | Hub => 4 * (1 - 1 / INR C) | _ => 2 end.

Definition paper_factor C D (on_weights : bool) rho kappa :=
  let '(t, f, m) := (INR (rule_t C D), INR (largest C D), median_factor C D) in
  let b := if on_weights then rho else rho * (f / t) ^ 2 in
  if (largest C D <= 3)%N then m + b * (1 + m) else b + (f - 1) * (m + 2) / (2 * t) + kappa * m * (1 + b).

Definition cluster_first_factor C D rho :=
  let '(t, f, m) := (INR (rule_t C D), INR (largest C D), median_factor C D) in
  rho + 2 * (1 - 1 / f) * m + if (largest C D <= 4)%N then 0 else (1 - 4 / f) * (1 + (f - 1) * (m + 2) / (2 * t)).

(** ** The claims *)

(** The rule 1/t binds, and there are enough colors to meet it. *)
Definition applies (G : instance) D := (2 <= rule_t (colors G) D <= colors G)%N.

(** kappa may be (1 + sqrt 2) / 2, or anything above. *)
Definition paper_claim := forall G D on_weights rho kappa,
  applies G D -> 1 <= rho -> 1 <= kappa -> 2 <= (2 * kappa - 1) ^ 2 ->
  paper_is_within G D on_weights rho (paper_factor (colors G) D on_weights rho kappa).

Definition cluster_first_claim := forall G D rho,
  applies G D -> 1 <= rho -> cluster_first_is_within G D rho (cluster_first_factor (colors G) D rho).

(** The same two claims, spelled out for a color-blind step without chance. *)
Definition deterministic_claim := forall G D rho (F K : labels G),
  applies G D -> 1 <= rho -> chooses D F -> fair (rule_t (colors G) D) K ->
  let good output factor := fair (rule_t (colors G) D) output /\ INR (cost output) <= factor * INR (cost K) in
  (forall on_weights kappa sign L, 1 <= kappa -> 2 <= (2 * kappa - 1) ^ 2 -> majorities F sign ->
     (forall other, INR (reduced_cost on_weights F sign L) <= rho * INR (reduced_cost on_weights F sign other)) ->
     good (L \o F) (paper_factor (colors G) D on_weights rho kappa)) /\
  (forall blind moved, (forall other : labels G, INR (cost blind) <= rho * INR (cost other)) -> follows F blind moved ->
     good (moved \o F) (cluster_first_factor (colors G) D rho)).

(** An exact step on net weights finds the cheapest clustering of whole fairlets. It has the exact step's factor. *)
Definition net_claim := forall G D kappa (F L : labels G),
  applies G D -> 1 <= kappa -> 2 <= (2 * kappa - 1) ^ 2 -> chooses D F ->
  minimizes (fun _ => True) (fun other => cost (other \o F)) L ->
  forall W : chance, within D (paper_factor (colors G) D true 1 kappa) (fun _ : W => L \o F).

Definition existence_claim := forall G D, applies G D -> runs_exist G D.

(** The figures of docs/bounds.md, for rho = 2.06. Only 256 and 16.48 C^2 are the paper's. That LP rounding has this rho
    is a theorem of Chawla, Makarychev, Schramm and Yaroslavtsev, and is not proved here. *)
Definition published_claim := forall G D, applies G D ->
  let C := INR (colors G) in
  let paper := paper_is_within G D false 2.06 in
  let cluster_first := cluster_first_is_within G D 2.06 in
  (colors G = 2%N -> paper 8.18 /\ cluster_first 4.06) /\
  match D with
  | AnySplit => [/\ paper 256, paper 27.18 & cluster_first 7.40]
  | CheapestSplit => paper 19.67 /\ cluster_first 5.62
  | Chain => paper (16.48 * C ^ 2) /\ paper (8.39 * C - 6.32)
  | Hub => paper 19.84 /\ cluster_first 14.06
  | Partition t => [/\ paper 34.55, cluster_first 11.06 & t = 2%N -> paper 15.91 /\ cluster_first 4.73]
  end.

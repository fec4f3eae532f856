(** Step D for the cheapest split: every 2-factor has three splits such that each edge is dropped by one of them. *)

From mathcomp Require Import all_ssreflect zify.
From Fairopt Require Import Statement.
Set Implicit Arguments.
Unset Strict Implicit.

Section Cycles.
Variables (G : instance) (next : vertex G -> vertex G).
Hypothesis next_ok : two_factor next.
Local Notation V := (vertex G).
Let next_injective := proj1 next_ok.
Let connected_sym := fconnect_sym next_injective.

(** The split of a cycle from s: every other edge is kept, and in an odd cycle s begins the triple. *)
Definition kept_from s u := let k := findex next s u in odd k || (odd (order next s) && (k == 0)).
Definition may_begin s := color (next (next s)) != color s.

Lemma same_order s u : fconnect next s u -> order next u = order next s.
Proof. by move/(same_connect connected_sym) => same; apply: eq_card => v; rewrite !inE same. Qed.

Lemma findex_mod s k : findex next s (iter k next s) = k %% order next s.
Proof.
have rounds q : iter (q * order next s) next s = s by elim: q => // q IH; rewrite mulSn iterD IH iter_order.
by rewrite {1}(divn_eq k (order next s)) addnC iterD rounds findex_iter // ltn_pmod // order_gt0.
Qed.

Lemma order_gt1 s : 1 < order next s.
Proof.
have := proj2 next_ok s; have := iter_order next_injective s; have := order_gt0 next s.
by case: (order next s) => [|[|n]] //= _ ->; rewrite eqxx.
Qed.

Lemma findex_next s u : fconnect next s u ->
  findex next s (next u) = if (findex next s u).+1 == order next s then 0 else (findex next s u).+1.
Proof.
move=> on; rewrite -{1}(iter_findex on) -iterS findex_mod; have below := findex_max on.
by case: eqP => [->|ne]; [rewrite modnn | rewrite modn_small //; lia].
Qed.

Let fits x s := fconnect next x s && (odd (order next s) ==> may_begin s).

Lemma split_from (start : V -> V) : (forall x, fits x (start x)) ->
  paper_split next (fun u => kept_from (start (froot next u)) u).
Proof.
move=> fit; pose s u := start (froot next u).
have on u : fconnect next (s u) u.
  by rewrite connected_sym; apply: connect_trans (connect_root _ u) _; case/andP: (fit (froot next u)).
have same u v : fconnect next u v -> s u = s v by move/(rootP connected_sym); rewrite /s => ->.
have s_next u : start (froot next (next u)) = s u by apply/esym/same/fconnect1.
have on_next u : fconnect next (s u) (next u) by apply: connect_trans (on u) (fconnect1 _ _).
have triple u : kept_from (s u) u && kept_from (s u) (next u) -> odd (order next (s u)) /\ u = s u.
  rewrite /kept_from findex_next // => both; have long := order_gt1 (s u).
  have : odd (order next (s u)) /\ findex next (s u) u = 0 by move: both; case: (_.+1 =P _); lia.
  by case=> is_odd zero; rewrite -[X in X = _](iter_findex (on u)) zero.
split=> [u|u|u v /same uv]; rewrite !s_next -!/(s _).
- by rewrite /kept_from findex_next //; have := order_gt1 (s u); case: (_.+1 =P _); lia.
- case/triple=> is_odd begins; rewrite -[s (next u)]/(start _) s_next.
  have /andP[_] := fit (froot next u); rewrite -/(s u) is_odd -begins => /= /[dup] _; rewrite /may_begin => ->.
  rewrite -begins in is_odd; rewrite /kept_from (findex_mod u 2) modn_small //=; first by rewrite andbF.
  by have := order_gt1 u; lia.
- by case/triple=> _ us /triple[_ vs]; rewrite us uv -vs.
Qed.

Section OddCycle.
Variable x : V.
Hypothesis is_odd : odd (order next x).
Let h := order next x %/ 2.

(** List the places around the cycle in steps of two. *)
Definition place k := iter (2 * k) next x.

(** Any h in a row include one that may begin a triple, or two neighbors would share a color. *)
Lemma window k : exists2 k', k < k' <= k + h & may_begin (place k').
Proof.
case: (boolP (has (may_begin \o place) (iota k.+1 h))) => [/hasP[k']|/hasPn none].
  by rewrite mem_iota => range ok; exists k' => //; lia.
have flat j : j <= h -> color (place (k.+1 + j)) = color (place k.+1).
  elim: j => [|j IH] below; first by rewrite addn0.
  rewrite -(IH (ltnW below)) addnS /place mulnS; apply/eqP/negPn/(none (k.+1 + j)).
  by rewrite mem_iota; lia.
have := proj2 next_ok (place (k.+1 + h)); rewrite flat // /place -iterS.
have -> : (2 * (k.+1 + h)).+1 = 2 * k.+1 + order next x by rewrite /h; lia.
by rewrite iterD iter_order // eqxx.
Qed.

(** The split that begins at a place drops the edges at the next h places. *)
Lemma drops k e : k < e <= k + h -> ~~ kept_from (place k) (place e).
Proof.
move=> range; have -> : place e = iter (2 * (e - k)) next (place k) by rewrite -iterD; congr iter; lia.
by rewrite /kept_from findex_mod (same_order (fconnect_iter _ _ _)) modn_small; move: range; rewrite /h; lia.
Qed.

Lemma three_places : exists k1 k2 k3, [/\ may_begin (place k1), may_begin (place k2), may_begin (place k3) &
  forall u, fconnect next x u -> ~~ [&& kept_from (place k1) u, kept_from (place k2) u & kept_from (place k3) u]].
Proof.
have [k1 _ ok1] := window 0.
have some : exists k, (k1 < k <= k1 + h) && may_begin (place k) by have [k range ok] := window k1; exists k; rewrite range.
have bounded k : (k1 < k <= k1 + h) && may_begin (place k) -> k <= k1 + h by case/andP=> /andP[].
case: (ex_maxnP some bounded) => k2 /andP[range2 ok2] last; have [k3 range3 ok3] := window k2.
have beyond : k1 + h < k3 by have := last k3; rewrite ok3; lia.
exists k1, k2, k3; split=> // u on.
have {}on : fconnect next (place k1) u by rewrite -(same_connect connected_sym (fconnect_iter _ _ _)).
have [e range ->] : exists2 e, k1 < e <= k1 + order next x & u = place e.
  have := findex_max on; rewrite -{2}(iter_findex on) (same_order (fconnect_iter _ _ _)) -iterD.
  move: (findex _ _ _) => j below; have round k : iter k next x = iter (k + order next x) next x by rewrite iterD iter_order.
  case: (posnP j) => [->|pos]; first by exists (k1 + order next x); [lia | rewrite 2!round; congr iter; lia].
  case: (boolP (odd j)) => parity; last by exists (k1 + j %/ 2); [lia | congr iter; lia].
  by exists (k1 + (j + order next x) %/ 2); [lia | rewrite round; congr iter; lia].
have := @drops k1 e; have := @drops k2 e; have := @drops k3 e; move: range2 range3 beyond; rewrite /h.
by do 3!case: (kept_from _ _) => //; lia.
Qed.

End OddCycle.

Lemma three_starts x : exists s : V * V * V, [/\ fits x s.1.1, fits x s.1.2, fits x s.2 &
  forall u, fconnect next x u -> ~~ [&& kept_from s.1.1 u, kept_from s.1.2 u & kept_from s.2 u]].
Proof.
case: (boolP (odd (order next x))) => [/three_places [k1 [k2 [k3 [ok1 ok2 ok3 dropped]]]]|/negbTE even].
  by exists (place x k1, place x k2, place x k3); rewrite /fits /= ok1 ok2 ok3 !fconnect_iter !implybT.
have order_next := same_order (fconnect1 next x).
exists (x, next x, x); rewrite /fits /= connect0 fconnect1 order_next even; split=> // u.
rewrite (same_connect connected_sym (fconnect1 next x)) => on; rewrite /kept_from order_next even !orbF.
by rewrite -{1}(iter_findex on) -iterSr findex_mod odd_mod //=; case: odd.
Qed.

Theorem three_splits : exists k1 k2 k3,
  [/\ paper_split next k1, paper_split next k2, paper_split next k3 & forall u, ~~ [&& k1 u, k2 u & k3 u]].
Proof.
have [s ok] := fin_all_exists three_starts.
exists (fun u => kept_from (s (froot next u)).1.1 u), (fun u => kept_from (s (froot next u)).1.2 u).
exists (fun u => kept_from (s (froot next u)).2 u); split.
- by apply: (@split_from (fun x => (s x).1.1)) => x; case: (ok x).
- by apply: (@split_from (fun x => (s x).1.2)) => x; case: (ok x).
- by apply: (@split_from (fun x => (s x).2)) => x; case: (ok x).
- by move=> u; case: (ok (froot next u)) => _ _ _; apply; rewrite connected_sym connect_root.
Qed.

End Cycles.

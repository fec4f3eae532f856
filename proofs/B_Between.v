(** Step B: the minorities between fairlets. *)

From Coq Require Import Reals Lra Psatz.
From mathcomp Require Import all_ssreflect zify.
From Fairopt Require Import Statement Sums Words.
Set Implicit Arguments.
Unset Strict Implicit.

(** A block has a rows and b columns that are mostly +, and a' and b' that are not. m is its minority, and S is what it
    adds to the median cost. *)
Lemma block_arithmetic (kappa a a' b b' m S : R) :
  (1 <= kappa -> 2 <= (2 * kappa - 1) ^ 2 -> 0 <= a * b' -> 0 <= a' * b -> a * b' + a' * b <= S ->
   m <= S + a * b -> m <= S + a' * b' -> 2 * m <= (a + a') * (b + b') -> m <= kappa * S)%R.
Proof.
Local Open Scope R_scope.
move=> k1 k2 p0 q0 crossed plus minus half; have S0 : 0 <= S by lra.
case: (Rle_lt_dec m S) => [|large]; first by nra.
have both : 0 <= (a * b - (m - S)) * (a' * b' - (m - S)) by apply: Rmult_le_pos; lra.
have wide : (m - S) * (2 * m - S) <= (m - S) * (a * b + a' * b') by apply: Rmult_le_compat_l; lra.
have means : 4 * (a * b') * (a' * b) <= S ^ 2.
  have : (a * b' + a' * b) * (a * b' + a' * b) <= S * S by apply: Rmult_le_compat; lra.
  by have := pow2_ge_0 (a * b' - a' * b); lra.
have scaled : 2 * S ^ 2 <= (2 * kappa - 1) ^ 2 * S ^ 2 by apply: Rmult_le_compat_r => //; apply: pow2_ge_0.
suff : 2 * m - S <= (2 * kappa - 1) * S by lra.
by apply: Rsqr_incr_0_var; rewrite /Rsqr; [lra | apply: Rmult_le_pos; lra].
Qed.
Local Close Scope R_scope.

Section Between.
Variables (G : instance) (F : labels G) (sign : rel (vertex G)).
Hypothesis signs_ok : majorities F sign.

Let minority i j := between F (~~ sign i j) i j.
Let opposing i j u v := (similar u v != median F i v) + (similar u v != median F j u).

Lemma block_bound kappa i j : (1 <= kappa -> 2 <= (2 * kappa - 1) ^ 2 ->
  INR (minority i j) <= kappa * INR (block F (opposing i j) i j))%R.
Proof.
move=> k1 k2; set S := block _ _ _ _.
pose rows x := \sum_(u | F u == i) (median F j u == x).
pose columns x := \sum_(v | F v == j) (median F i v == x).
have crossed : rows true * columns false + rows false * columns true <= S.
  by rewrite !block_product blockD; apply: leq_block => u v; rewrite /opposing; do 2!case: median; case: similar.
have one_sign x : between F x i j <= S + rows x * columns x.
  rewrite block_product blockD; apply: leq_block => u v.
  by rewrite /opposing; do 2!case: median; case: similar; case: x.
have least x : minority i j <= between F x i j.
  by have [_ /(_ i j)] := signs_ok; rewrite /minority; case: x; case: sign.
have whole : between F true i j + between F false i j = (rows true + rows false) * (columns true + columns false).
  rewrite [LHS]blockD -!big_split block_product; apply: eq_block => u v /=.
  by do 2!case: median; case: similar.
apply: (@block_arithmetic _ (INR (rows true)) (INR (rows false)) (INR (columns true)) (INR (columns false))) => //;
  rewrite -?[2%R]/(INR 2) -?(INR_add, INR_mul); try exact: pos_INR; apply: INR_leq => //.
- exact: leq_trans (least _) (one_sign _).
- exact: leq_trans (least _) (one_sign _).
- by have := least true; have := least false; lia.
Qed.

Lemma outerE : outer F sign = sum2 (fun i j => (i != j) * minority i j).
Proof.
rewrite /outer (outside_blocks F (fun i j u v => similar u v != sign i j)); apply: eq_sum2 => i j.
by congr (_ * _); apply: eq_block => u v; case: similar; case: sign.
Qed.

Lemma opposingE : 2 * outside F (strays F) = sum2 (fun i j => (i != j) * block F (opposing i j) i j).
Proof.
rewrite -outside_blocks mul2n -addnn {2}/outside sum2C sum2D; apply: eq_sum2 => u v.
by rewrite /strays /opposing (eq_sym (F v)) (similar_symmetric v) mulnDr.
Qed.

Lemma mcost_parts : mcost F = inside F (strays F) + outside F (strays F).
Proof. by rewrite inside_outside mcostE. Qed.

Theorem outer_bound kappa : (1 <= kappa -> 2 <= (2 * kappa - 1) ^ 2 ->
  INR (outer F sign) <= kappa * INR (2 * mcost F))%R.
Proof.
move=> k1 k2; apply: (Rle_trans _ (kappa * INR (2 * outside F (strays F)))); last first.
  by apply: Rmult_le_compat_l; [lra | apply: INR_leq; rewrite mcost_parts; lia].
rewrite outerE opposingE !INR_sum2 total2M; apply: le_total2 => i j.
by case: (i != j); rewrite ?mul1n ?mul0n /=; [exact: block_bound | lra].
Qed.

(** With at most three vertices in a fairlet, the median cost covers the pairs inside too. *)
Theorem small_bound s f : fairlets s f F -> f <= 3 -> inner F + outer F sign <= 2 * mcost F.
Proof.
move=> F_ok f3; rewrite mcost_parts mulnDr; apply: leq_add.
  rewrite sum2M /inner /inside sum2C [X in _ <= X]sum2C; apply: leq_sum => x _.
  case med: (median F (F x) x).
    by apply: leq_sum => u _; rewrite /strays; case: (F u =P F x) => [->|//]; rewrite med; case: similar.
  apply: (@leq_trans 2); last by apply: leq_trans (leq_term _ x); rewrite /strays med similar_loop eqxx.
  have := named_size_le (F x) F_ok; rewrite /named_size (bigD1 x) // [X in _ -> X <= _](bigD1 x) //=.
  rewrite eqxx similar_loop add0n add1n => /leq_trans /(_ f3); rewrite ltnS; apply: leq_trans.
  by apply: leq_sum => u _; case: eqP; case: similar.
rewrite outerE opposingE; apply: leq_sum2 => i j; apply: leq_mul => //.
have few : minority i j <= 4.
  have [_ /(_ i j)] := signs_ok; have := between_both F (sign i j) i j.
  by have := named_size_le i F_ok; have := named_size_le j F_ok; rewrite /minority; nia.
have /(_ ltac:(lra) ltac:(lra)) := @block_bound 1.21 i j.
rewrite leqNgt => bound; apply/negP => /INR_leq; rewrite S_INR.
by have /= := INR_leq few; lra.
Qed.

End Between.

(** Each claim of Statement.v has a proof. Coq then prints all that the proofs assume. *)

From Fairopt Require Import Statement Together Runs Published.

Theorem all_claims :
  paper_claim /\ cluster_first_claim /\ deterministic_claim /\ net_claim /\ existence_claim /\ published_claim.
Proof.
split; [|split; [|split; [|split; [|split]]]].
- intros G D on_weights rho kappa applicable; exact (@paper_bound G D applicable on_weights rho kappa).
- intros G D rho applicable; exact (@cluster_first_bound G D applicable rho).
- exact without_chance.
- exact on_net_weights.
- exact all_runs_exist.
- exact published.
Qed.

Print Assumptions all_claims.

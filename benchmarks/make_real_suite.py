"""Write the index of the tier `real` anew: python -m benchmarks.make_real_suite. Every bound in it is verified."""

from __future__ import annotations

import json

import fairopt
from benchmarks.instances import SLACK
from fairopt import datasets
from fairopt.auditing.suite.library import REAL_INDEX

_TEXT_SECONDS, _NETWORK_SECONDS = 300, 60
_RULES = {"amazon": "1/2", "polbooks": "1/2", "LastFM": "1/2", "ego1684": "3/4", "Caltech36": "3/4"}
_RULES |= dict.fromkeys(("bank", "census", "diabetes", "NBA", "ego0", "ego348"), SLACK)
_RULES |= dict.fromkeys(("friendship", "facebook", "DrugNet"), "3/5") | dict.fromkeys(("ego3437", "Reed98"), "2/3")


def main() -> None:
    lines = []
    for name in datasets.names():
        instance = datasets.load(name)
        rule = _RULES.get(name, "1/2" if len(instance.groups) == 2 else "equal")
        result = fairopt.solve(
            instance, fairness=rule, time_limit=_NETWORK_SECONDS if name in _RULES else _TEXT_SECONDS
        )
        verdict = fairopt.verify(instance, result.certificate, fairness=rule)
        print(name, rule, verdict.lower_bound, verdict.cost, result.seconds, flush=True)
        entry = {"file": name, "dataset": name, "fairness": rule, "colors": len(instance.groups)}
        if verdict.optimal:
            entry["optimum"] = verdict.cost
        else:
            entry |= {"optimum": None, "interval": [verdict.lower_bound, verdict.cost]}
        lines.append(json.dumps(entry | {"labels": result.labels}, separators=(",", ":")))
    head = '{"format":"fairopt-suite","version":1,"instances":[\n'
    REAL_INDEX.write_text(head + ",\n".join(lines) + "\n]}\n", encoding="utf-8")


if __name__ == "__main__":
    main()

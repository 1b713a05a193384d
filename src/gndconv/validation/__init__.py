"""The cataloguing rules in `concordance/rules.tsv`, and the checks that they name."""

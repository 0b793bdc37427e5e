# make run    build and start the explorer; ARGS='-g randu' passes options, RANKS=7 sets the ranks
# make deps   install the system packages that are missing
# make test   the same, then run every test

RANKS ?= 4

.PHONY: run deps test

run:
	@RANKS=$(RANKS) bash .ci/start $(ARGS)

deps:
	@bash .ci/deps

test: deps
	@bash -c '. .ci/system.sh && need_cargo && cargo test --locked'

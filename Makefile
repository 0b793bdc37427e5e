# make run          build and start the explorer; ARGS='-g randu' passes options, RANKS=7 sets the ranks
# make deps         install the system packages that are missing
# make test         the same, then run every test
# make test-mpich   build against MPICH too, and run the tests of the transport and the terminal
# make pictures     remake assets/pictures from a release build, or from BINARY=PATH

RANKS ?= 4

.PHONY: run deps test test-mpich pictures

run:
	@RANKS=$(RANKS) bash .ci/start $(ARGS)

deps:
	@bash .ci/deps

test: deps
	@bash -c '. .ci/system.sh && need_cargo && cargo test --locked'

test-mpich: deps
	@bash .ci/mpich

pictures:
ifndef BINARY
	@bash -c '. .ci/system.sh && need_cargo && cargo build --release --locked'
endif
	@python3 -B assets/pictures/remake.py --binary "$(or $(BINARY),$(or $(CARGO_TARGET_DIR),target)/release/mcexplore)"

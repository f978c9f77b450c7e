# make         build build/intaked and build/intakectl
# make run     run a trial instance here; PORT=, PLAN= and HOSPITAL= shape a new one
# make demo    the same, with a drill playing, and a finished one to read about
# make region  run San Luis Obispo's five hospitals here, paired
# make cluster   run three database nodes with automatic failover here, and two daemons
# make test    run every test, those in C under ASan and UBSan
# make faults  run the slow tests, which break replication, disks, clocks and networks; ONLY= as for test
# make shifts  play the longer stories of a shift in the browser; ONLY= as for test
# make browsers   play the main paths in Firefox and WebKitGTK; ONLY= as for test
# make coverage   run the tests, and say which C and SQL they miss; ONLY= as for test
# make fuzz    fuzz every parser, for FUZZ_SECONDS
# make chaos   send 100,000 patients through 200 faults of that cluster; OPTIONS=--help lists the options
# make soak    watch the daemon's memory
# make evenings   play simulated incidents against a known truth; OPTIONS=--help lists the options
# make bench   measure each figure beside its baseline; ONLY= names parts of tools/dev/bench/main.mjs
# make install, with PREFIX= and DESTDIR=; or make deb
# make screenshots   retake the pictures in the README
# make lint    run the linters; make format mends the layout
#
# Each installs the Debian packages that it lacks.

MAKEFLAGS += --no-builtin-rules --no-print-directory $(if $(filter 0,$(MAKELEVEL)),-j$(shell nproc))
.DELETE_ON_ERROR:
.SECONDARY:

BUILD ?= build
PREFIX ?= /usr/local
INSTANCE ?= .instance
CFLAGS ?= -O2 -g -D_FORTIFY_SOURCE=2

LIBRARIES := jansson libcrypto libutf8proc
DAEMON_LIBRARIES := $(LIBRARIES) libmicrohttpd gnutls libpq inih libsystemd libqrencode libarchive libxml-2.0 libcurl libssl cjose
CTL_LIBRARIES := $(LIBRARIES) libcurl inih
TEST_LIBRARIES := $(DAEMON_LIBRARIES) cmocka

# Tables leave out the members that are zero.
WARNINGS := -Wall -Wextra -Werror -Wshadow -Wstrict-prototypes -Wmissing-prototypes -Wvla -Wundef \
	-Wformat-security -Wwrite-strings -Wno-missing-field-initializers
LANGUAGE = -std=gnu17 -D_GNU_SOURCE -Idaemon -Itests $(patsubst -I%,-isystem %,$(shell pkg-config --cflags $(DAEMON_LIBRARIES)))
SANITIZE := -O1 -g -fno-omit-frame-pointer -fsanitize=address,undefined -fno-sanitize-recover=all
link = $(CC) $(CFLAGS) $(LDFLAGS) -pthread -Wl,-z,relro,-z,now,--as-needed -o $@ $^ $(shell pkg-config --libs $1) -lcsv -lm
objects = $(patsubst %.c,$(BUILD)/obj/%.o,$1)

DAEMON_SOURCES := $(wildcard daemon/*/*.c daemon/api/*/*.c daemon/formats/*/*.c)
CTL_SOURCES := $(wildcard tools/intakectl/*.c)
SUPPORT_SOURCES := $(wildcard tests/support/*.c)
TEST_SOURCES := $(wildcard tests/unit/*.c tests/api/*.c)
FUZZ_SOURCES := $(wildcard tests/fuzz/*.c)
FUZZ_SECONDS ?= 600
SOURCES := $(FUZZ_SOURCES) $(wildcard tests/coverage/*.c tests/faults/*.c) daemon/main.c $(DAEMON_SOURCES) $(CTL_SOURCES) $(SUPPORT_SOURCES) $(TEST_SOURCES)
HEADERS := $(wildcard daemon/*/*.h daemon/api/*/*.h daemon/formats/*/*.h tools/intakectl/*.h tests/*/*.h)
SCRIPTS = .ci/run $(shell grep -lsE '^.!.*(/sh|bash)$$' tests/* tests/*/* tools/* tools/*/* tools/*/*/*) tools/packaging/*.bash
PLANS := $(wildcard config/plans/*.plan config/plans/*/*.plan)
ASSETS := $(sort $(PLANS) $(wildcard sql/*.sql sql/*/*.sql sql/*/*/*.sql daemon/formats/*/*.in)) build/openapi.json
PAGE_SOURCES := $(shell find daemon/web -name node_modules -prune -o -type f -print)
OLD_DAEMON := build/releases/0.1.0/intaked
NPM_BIN := tests/node_modules/.bin

.PHONY: all programs test-programs run demo region cluster install deb test faults shifts browsers coverage chaos soak evenings bench fuzz fuzzers lint lint-pages check-includes check-sql tidy format screenshots clean

all:
	@tools/build/deps build
	@$(MAKE) programs

run demo:
	@tools/build/deps build run
	@$(MAKE) programs
	@exec tools/dev/run $(if $(filter demo,$@),--demo) '$(INSTANCE)' $(if $(PORT),--port '$(PORT)') $(if $(PLAN),--plan '$(PLAN)') \
		$(if $(HOSPITAL),--hospital '$(HOSPITAL)') $(if $(PHONE_HOST),--host '$(PHONE_HOST)')

region:
	@tools/build/deps build run
	@$(MAKE) programs $(if $(OLDER),$(OLD_DAEMON))
	@exec tools/dev/region '$(INSTANCE)-region$(OLDER:%=-older-%)' $(PORT)

cluster: all
	@tools/build/deps run cluster
	@exec node tools/dev/cluster/main.mjs

test:
	@tools/build/deps build run test
	@$(MAKE) programs
	@$(MAKE) test-programs BUILD=build/sanitized CFLAGS='$(SANITIZE)'
	@tests/run $(ONLY)

faults: all
	@tools/build/deps run test faults
	@$(MAKE) tests/node_modules/.package-lock.json $(OLD_DAEMON)
	@tests/run --faults $(ONLY)

shifts: all
	@tools/build/deps run test
	@$(MAKE) tests/node_modules/.package-lock.json $(OLD_DAEMON)
	@tests/run --shifts $(ONLY)

browsers: all
	@tools/build/deps run browsers
	@$(MAKE) tests/node_modules/.package-lock.json
	@tests/run --engines $(ONLY)

coverage:
	@tools/build/deps build run test
	@tools/build/deps coverage plpgsql
	@tests/coverage/run $(ONLY)

install: all
	tools/build/install '$(PREFIX)' '$(DESTDIR)'

deb: all
	@tools/build/deps package
	@tools/build/deb

chaos: all
	@tools/build/deps run faults cluster
	@$(MAKE) tests/node_modules/.package-lock.json
	@exec node tests/chaos/chaos.mjs $(OPTIONS)

soak: all
	@tools/build/deps run
	@$(MAKE) tests/node_modules/.package-lock.json
	@node tests/chaos/soak.mjs

evenings: all
	@tools/build/deps run
	@$(MAKE) tests/node_modules/.package-lock.json
	@node tests/evenings/main.mjs $(OPTIONS)

bench: all
	@tools/build/deps run test bench
	@$(MAKE) tests/node_modules/.package-lock.json
	@node tools/dev/bench/main.mjs $(ONLY)

fuzz: fuzzers
	@tests/fuzz/run -max_total_time=$(FUZZ_SECONDS)

fuzzers:
	@tools/build/deps build fuzz
	@$(MAKE) $(patsubst %.c,build/fuzz/%,$(FUZZ_SOURCES)) BUILD=build/fuzz CC=clang CFLAGS='$(SANITIZE) -fsanitize=fuzzer-no-link'

lint:
	@tools/build/deps build run test lint
	@tools/build/deps plpgsql
	@echo clang-format
	@clang-format --dry-run --Werror $(SOURCES) $(HEADERS)
	shellcheck $(SCRIPTS)
	tools/build/check-unit
	@$(MAKE) check-includes check-sql tidy lint-pages

format:
	@tools/build/deps build lint
	@$(MAKE) tests/node_modules/.package-lock.json
	@clang-format -i $(SOURCES) $(HEADERS)
	@$(NPM_BIN)/biome check --write

screenshots:
	@tools/build/deps build run test
	@$(MAKE) programs tests/node_modules/.package-lock.json
	node tests/browser/screenshots.mjs docs/images

clean:
	rm -rf build

programs: $(BUILD)/intaked $(BUILD)/intakectl
	@:

test-programs: tests/node_modules/.package-lock.json programs $(patsubst %.c,$(BUILD)/%,$(TEST_SOURCES))
	@:

lint-pages: tests/node_modules/.package-lock.json daemon/web/node_modules/.package-lock.json
	$(NPM_BIN)/biome ci --error-on-warnings
	npm run --silent --prefix tests check-pages

check-includes: $(call objects,daemon/main.c $(DAEMON_SOURCES) $(CTL_SOURCES))
	@echo tools/build/check-includes
	@tools/build/check-includes $^

check-sql: programs
	tools/build/check-sql

tidy: $(patsubst %.c,build/tidy/%.ok,$(SOURCES))
	@:

$(BUILD)/intaked: $(call objects,daemon/main.c) $(BUILD)/daemon.a
	@$(call link,$(DAEMON_LIBRARIES))

$(BUILD)/intakectl: $(call objects,$(CTL_SOURCES)) $(BUILD)/ctl-assets.o $(BUILD)/daemon.a
	@$(call link,$(CTL_LIBRARIES))

$(BUILD)/tests/fuzz/scenario: $(call objects,tests/fuzz/scenario.c $(filter-out %/main.c,$(CTL_SOURCES))) $(BUILD)/ctl-assets.o $(BUILD)/daemon.a
	@mkdir -p $(@D)
	@$(call link,$(CTL_LIBRARIES)) -fsanitize=fuzzer -Wl,--wrap=fail

$(BUILD)/tests/fuzz/%: $(BUILD)/obj/tests/fuzz/%.o $(BUILD)/daemon.a
	@mkdir -p $(@D)
	@$(call link,$(DAEMON_LIBRARIES)) -fsanitize=fuzzer

$(BUILD)/tests/%: $(BUILD)/obj/tests/%.o $(BUILD)/support.a $(BUILD)/daemon.a
	@mkdir -p $(@D)
	@$(call link,$(TEST_LIBRARIES))

$(BUILD)/daemon.a: $(call objects,$(DAEMON_SOURCES)) $(BUILD)/assets.o
$(BUILD)/support.a: $(call objects,$(SUPPORT_SOURCES))
$(BUILD)/%.a:
	@rm -f $@
	@$(AR) qcs $@ $^

$(BUILD)/obj/%.o: %.c
	@mkdir -p $(@D)
	@echo "cc $@"
	@$(CC) $(LANGUAGE) $(WARNINGS) -fstack-protector-strong $(CPPFLAGS) $(CFLAGS) -MMD -MP -c -o $@ $<

# The folders are prerequisites so that removing a file rebuilds too.
$(BUILD)/assets.o: tools/build/embed $(ASSETS) $(filter-out build/,$(sort $(dir $(ASSETS)))) build/web/version
	@mkdir -p $(@D)
	@tools/build/embed build/ $(ASSETS) $$(find build/web -type f) | $(CC) $(LANGUAGE) -x c -c -o $@ -

$(BUILD)/ctl-assets.o: tools/build/embed config/scenarios $(wildcard config/scenarios/*) $(PLANS)
	@mkdir -p $(@D)
	@tools/build/embed build/ $(PLANS) config/scenarios/* | $(CC) $(LANGUAGE) -x c -c -o $@ -

build/web/version: $(PAGE_SOURCES) daemon/web/node_modules/.package-lock.json
	@echo "bundle $(@D)"
	@node daemon/web/build.mjs $(@D)

%/node_modules/.package-lock.json: %/package-lock.json
	@echo "npm ci in $*"
	@cd $* && npm ci --loglevel=error >/dev/null

$(OLD_DAEMON):
	@tests/releases/build 1703292 $(@D)

build/openapi.json: docs/openapi.yaml
	@mkdir -p $(@D)
	@/usr/bin/python3 -c 'import json, sys, yaml; json.dump(yaml.safe_load(sys.stdin.buffer), sys.stdout)' <$< >$@

build/tidy/%.ok: %.c $(HEADERS) .clang-tidy
	@mkdir -p $(@D)
	@clang-tidy --quiet $< -- $(LANGUAGE) 2>/dev/null
	@touch $@

-include $(patsubst %.c,$(BUILD)/obj/%.d,$(SOURCES))

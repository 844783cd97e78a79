GO ?= go
PREFIX ?= /usr/local
VERSION ?= 1.2.0
CORPUS ?= corpus
FUZZTIME ?= 3m

LINT_VERSION := v2.15.0
LINT := bin/golangci-lint-$(LINT_VERSION)
APIDIFF_VERSION := v0.0.0-20261121134650-e1094eeca1b5
APIDIFF := bin/apidiff-$(APIDIFF_VERSION)
VERSITYGW_VERSION := v1.8.0

.PHONY: build test test-recipes lint api record-api bench damage fuzz install dist clean

build:
	CGO_ENABLED=0 $(GO) build -trimpath -ldflags '-X github.com/mdz/mdz/internal/cli.version=$(VERSION)' -o bin/ ./cmd/...

test:
	$(GO) test ./...

# This starts a Dask cluster, which is too slow for make test.
test-recipes: bin/versitygw
	$(GO) test -count 1 ./cmd/mdz-remote -run TestRecipes -recipes

# The tests of S3 use this gateway if it is here or on the PATH.
bin/versitygw:
	GOBIN='$(CURDIR)/bin' $(GO) install github.com/versity/versitygw/cmd/versitygw@$(VERSITYGW_VERSION)

lint: $(LINT)
	@test -z "$$(gofmt -l .)" || { gofmt -l .; echo 'gofmt would change the files above'; exit 1; }
	$(GO) vet ./...
	$(GO) vet -tags purego ./...
	$(LINT) run

$(LINT):
	GOBIN='$(CURDIR)/bin' $(GO) install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(LINT_VERSION)
	mv bin/golangci-lint $@

api: $(APIDIFF)
	scripts/check-api.sh $(APIDIFF)

record-api: $(APIDIFF)
	scripts/check-api.sh $(APIDIFF) --record

$(APIDIFF):
	GOBIN='$(CURDIR)/bin' $(GO) install golang.org/x/exp/cmd/apidiff@$(APIDIFF_VERSION)
	mv bin/apidiff $@

corpus:
	scripts/corpus.sh $@

bench: build | $(CORPUS)
	$(GO) run ./scripts/bench -mdz bin/mdz $(BENCHFLAGS) '$(CORPUS)'

damage: build
	$(GO) run ./scripts/damage -mdz bin/mdz '$(TEXT)'

fuzz:
	scripts/fuzz.sh $(FUZZTIME)

install: build
	install -d '$(DESTDIR)$(PREFIX)/bin'
	install -m 755 bin/mdz bin/mdz-remote '$(DESTDIR)$(PREFIX)/bin'
	ln -sf mdz '$(DESTDIR)$(PREFIX)/bin/unmdz'
	ln -sf mdz '$(DESTDIR)$(PREFIX)/bin/mdzcat'

dist:
	scripts/dist.sh $(VERSION)

clean:
	rm -rf bin dist

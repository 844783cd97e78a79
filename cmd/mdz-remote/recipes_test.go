//go:build unix

package main

import (
	"encoding/json"
	"flag"
	"fmt"
	"net/http"
	"net/http/httputil"
	"net/url"
	"os"
	"regexp"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/mdz/mdz/internal/testkit"
)

var withRecipes = flag.Bool("recipes", false, "run the recipes for Dask and pandas, which starts a cluster")

// Debian's packages are for this one, whatever else is on the PATH.
const python = "/usr/bin/python3"

const records = 100_000

// startCorpus returns a user of an S3 gateway that has s3://corpus/train.jsonl.mdz, the size of that, and a count of the bytes sent.
func startCorpus(t *testing.T) (u user, size int64, sent *atomic.Int64) {
	var text []byte
	words := strings.Fields(string(testkit.Prose(1, 150*records)))
	for id := range records {
		quoted, err := json.Marshal(strings.Join(words[id*len(words)/records:(id+1)*len(words)/records], " "))
		check(t, err)
		text = fmt.Appendf(text, `{"id":%d,"text":%s}`+"\n", id, quoted)
	}
	dir := t.TempDir()
	packed := testkit.Layout{Level: 1, SegmentBytes: len(text)/7 + 1}.Pack(t, text)
	write(t, dir, "corpus/train.jsonl.mdz", packed)

	proxy := httputil.NewSingleHostReverseProxy(&url.URL{Scheme: "http", Host: startGateway(t, dir)})
	sent = new(atomic.Int64)
	counter := serve(t, func(w http.ResponseWriter, r *http.Request) {
		proxy.ServeHTTP(bodyWatcher{w, func(size int) { sent.Add(int64(size)) }}, r)
	})
	return newUser(t, s3Variables(counter.Listener.Addr().String())...), int64(len(packed)), sent
}

// The recipes are read from the docs, so that those stay right.
func TestRecipes(t *testing.T) {
	if !*withRecipes {
		t.Skip("needs -recipes")
	}
	if newUser(t).run(needTool(t, python), "-c", "import dask.distributed, flake8, mypy, pandas").status != 0 {
		lack(t, "one of Dask, flake8, mypy and pandas")
	}
	u, size, sent := startCorpus(t)
	const corpus = "s3://corpus/train.jsonl.mdz"
	page, err := os.ReadFile("../../docs/recipes.md")
	check(t, err)
	for _, found := range regexp.MustCompile("(?s)```python\n(# (\\w+\\.py).*?)```").FindAllSubmatch(page, -1) {
		write(t, u.dir, string(found[2]), found[1])
	}
	u.succeed(python, "-m", "flake8", "count.py", "table.py")
	u.succeed(python, "-m", "mypy", "--strict", "--ignore-missing-imports", "--follow-imports=skip", "count.py", "table.py")

	rows := strings.Split(u.succeed(python, "table.py", corpus), "\n")
	if len(rows) != records+2 {
		t.Fatalf("pandas has %d rows", len(rows)-2)
	}
	for id, row := range rows[1 : records+1] {
		if !strings.HasPrefix(row, fmt.Sprint(id, ",")) {
			t.Fatalf("row %d is %s", id, row)
		}
	}

	scheduler := u.startCluster()
	sent.Store(0)
	var counts map[int]int
	check(t, json.Unmarshal([]byte(u.succeed(python, "count.py", scheduler, corpus, "id")), &counts))
	for id := range records {
		if counts[id] != 1 || len(counts) != records {
			t.Fatalf("record %d of %d arrived %d times", id, len(counts), counts[id])
		}
	}
	// Beside its share, a shard needs both ends of the file and a vocabulary or two.
	const shards, beside = 16, 256 << 10
	t.Logf("the shards fetched %d bytes of a file of %d", sent.Load(), size)
	if sent.Load() > size+shards*beside {
		t.Error("that is too much")
	}
	u.fail(1, "CalledProcessError", python, "count.py", scheduler, "s3://corpus/missing.mdz", "id")
	u.fail(1, "CalledProcessError", python, "table.py", "s3://corpus/missing.mdz")
}

// startCluster returns the scheduler of two workers. Without a host, Dask would listen everywhere and look for a route to the internet.
func (u user) startCluster() string {
	address := freeAddress(u.T)
	loopback := []string{"--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"}
	_, port, _ := strings.Cut(address, ":")
	u.startServer(address, append([]string{python, "-m", "distributed.cli.dask_scheduler", "--port", port}, loopback...)...)
	for range 2 {
		u.start(append([]string{python, "-m", "distributed.cli.dask_worker", address, "--nthreads", "1", "--no-nanny"}, loopback...)...)
	}
	u.succeed(python, "-c", "import sys, distributed; distributed.Client(sys.argv[1]).wait_for_workers(2, timeout=120)", address)
	return address
}

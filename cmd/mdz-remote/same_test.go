//go:build unix

package main

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/mdz/mdz/internal/testkit"
	"github.com/mdz/mdz/pkg/mdz"
)

const rareLine = "a zeppelin passed\n"

// writeFiles returns a directory whose folder "files" holds some of each kind, most of them too large for one request.
func writeFiles(t *testing.T) string {
	u := newUser(t)
	var book []byte
	for seed := range 3 {
		part := append(testkit.Prose(seed, 300_000), "\n"+rareLine...)
		write(t, u.dir, fmt.Sprint("tree/", seed), part)
		book = append(book, pack(t, part, mdz.WithIndex(true))...)
	}
	plain := append(testkit.Prose(4, 300_000), rareLine...)
	var zipped bytes.Buffer
	w := gzip.NewWriter(&zipped)
	_, err := w.Write(plain)
	check(t, errors.Join(err, w.Close()))
	for name, data := range map[string][]byte{
		"book.mdz": book, "cut.mdz": book[:len(book)-500], "empty": nil, "old.gz": zipped.Bytes(), "plain": plain,
	} {
		write(t, u.dir, "files/"+name, data)
	}
	u.succeed("mdz", "archive", "create", "-1", "files/tree.tar.mdz", "tree")
	return u.dir
}

// In each job @ stands for the folder.
var jobs = []string{
	"mdz grep -n zeppelin @/book.mdz @/tree.tar.mdz @/plain @/old.gz @/empty",
	"mdz grep -c --shard 2/3 e @/book.mdz @/cut.mdz",
	"mdz cat --lines 2000:2010 @/book.mdz",
	"mdz cat --pass-through --shard 2/3 @/book.mdz @/plain @/old.gz @/empty",
	"mdzcat @/book.mdz @/cut.mdz",
	"mdz test @/book.mdz @/cut.mdz @/plain @/empty",
	"mdz info @/book.mdz @/tree.tar.mdz",
	"mdz archive list @/tree.tar.mdz",
	"mdz archive cat @/tree.tar.mdz tree/1 tree/2",
	"mdz archive extract -C out @/tree.tar.mdz && cat out/tree/* && rm -r out",
	"mdz decompress @/book.mdz -fo out.txt && cat out.txt",
}

// do runs a job, and spells the folder in its outputs as @.
func (u user) do(job, folder string) result {
	got := u.run("sh", "-c", strings.ReplaceAll(job, "@", folder))
	return result{strings.ReplaceAll(got.stdout, folder, "@"), strings.ReplaceAll(got.stderr, folder, "@"), got.status}
}

func TestEveryServerGivesTheLocalResult(t *testing.T) {
	long(t)
	dir := writeFiles(t)
	var local []result
	for _, job := range jobs {
		got := newUser(t).do(job, dir+"/files")
		if got.stdout == "" && !strings.Contains(got.stderr, "@/cut.mdz") {
			t.Fatalf("%s fails locally: %s", job, got.stderr)
		}
		local = append(local, got)
	}
	same := func(u user, folder string, jobs []string) {
		for i, job := range jobs {
			got := u.do(job, folder)
			testkit.Same(u, job+": the messages", []byte(got.stderr), []byte(local[i].stderr))
			testkit.Same(u, job, []byte(got.stdout), []byte(local[i].stdout))
			if got.status != local[i].status {
				u.Errorf("%s: status %d, want %d", job, got.status, local[i].status)
			}
		}
	}
	t.Run("nginx", func(t *testing.T) {
		url := startNginx(t, dir)
		same(newUser(t), url+"/files", jobs)
		same(newUser(t), url+"/whole/files", jobs)
		same(newUser(t), url+"/moved/files", jobs[:1])
	})
	t.Run("versitygw", func(t *testing.T) {
		same(newUser(t, s3Variables(startGateway(t, dir))...), "s3://files", jobs)
	})
	t.Run("one that cuts long replies", func(t *testing.T) {
		s := serve(t, func(w http.ResponseWriter, r *http.Request) {
			sent := 0
			http.FileServer(http.Dir(dir)).ServeHTTP(bodyWatcher{w, func(size int) {
				if sent += size; sent > 40_000 {
					panic(http.ErrAbortHandler)
				}
			}}, r)
		})
		same(newUser(t), s.URL+"/files", jobs)
	})
}

// The server refuses one request of each run, and each in turn.
func TestAFailedRequestIsNeverTakenForDamageOrForTheEnd(t *testing.T) {
	long(t)
	dir := writeFiles(t)
	var left atomic.Int64
	s := serve(t, func(w http.ResponseWriter, r *http.Request) {
		if left.Add(-1) == 0 {
			w.WriteHeader(http.StatusForbidden)
			return
		}
		http.FileServer(http.Dir(dir)).ServeHTTP(w, r)
	})
	u := newUser(t)
	for _, job := range []string{
		"mdz grep -n zeppelin @/book.mdz", "mdz grep -l zeppelin @/tree.tar.mdz", "mdz grep -c zeppelin @/old.gz",
		"mdz cat --tail 1 @/book.mdz", "mdz cat --pass-through --tail 1 @/plain", "mdz info @/book.mdz",
		"mdz archive cat @/tree.tar.mdz tree/0 tree/1", "mdz archive extract -fC out @/tree.tar.mdz",
	} {
		want := u.do(job, dir+"/files")
		for number := int64(1); number == 1 || left.Load() <= 0; number++ {
			left.Store(number)
			got := u.do(job, s.URL+"/files")
			isReported := got.status > 0 && strings.HasPrefix(got.stderr, "mdz: @/") && strings.HasSuffix(got.stderr, ": the server answers 403 Forbidden\n")
			if got != want && (!isReported || strings.Count(got.stderr, "\n") > 1) {
				t.Errorf("%s, when request %d fails: status %d, %q", job, number, got.status, got.stderr)
			}
		}
	}
}

func TestAPrefixIsListedThroughAllItsPages(t *testing.T) {
	long(t)
	dir := t.TempDir()
	names := []string{"a b+c%20?é=&.log", "sub/deep.log"}
	for i := range 1001 {
		write(t, dir, fmt.Sprintf("logs/app/other/%04d", i), []byte(rareLine))
	}
	for _, name := range append(names, "skipped.txt", "../application.log") {
		write(t, dir, "logs/app/"+name, []byte(rareLine))
	}
	write(t, dir, "logs/app/z.mdz", pack(t, []byte(rareLine)))
	variables := s3Variables(startGateway(t, dir))
	u := newUser(t, variables...)
	want := "s3://logs/app/" + strings.Join(names, "\ns3://logs/app/") + "\n"
	testkit.Same(t, "by name", []byte(u.succeed("mdz", "grep", "-rl", "--include", "*.log", "zeppelin", "s3://logs/app")), []byte(want))
	got := u.succeed("mdz", "grep", "-rc", "--exclude-dir", "other", "zeppelin", "s3://logs/")
	if strings.Count(got, ":1\n") != 5 {
		t.Errorf("without a folder: %s", got)
	}
	testkit.Same(t, "one object", []byte(u.succeed("mdz", "grep", "-r", "zeppelin", "s3://logs/app/z.mdz")), []byte(rareLine))
	testkit.Same(t, "unpacked", []byte(u.succeed("mdz", "-drc", "s3://logs/app/")), []byte(rareLine))
	u.fail(1, "use -c", "mdz", "-dr", "s3://logs/app/")
	u.fail(2, "s3://logs/app/: is a directory", "mdz", "grep", "zeppelin", "s3://logs/app/")
	u.fail(2, "s3://logs/mistyped/: no such object", "mdz", "grep", "-r", "zeppelin", "s3://logs/mistyped/")
	u.fail(1, "s3://none/f: the server answers 404 Not Found (NoSuchBucket)", "mdz", "cat", "s3://none/f")
	newUser(t, variables[0]).fail(1, "the request was unsigned", "mdz", "cat", "s3://logs/app/z.mdz")
	wrong := slices.Concat(variables, []string{"AWS_SECRET_ACCESS_KEY=wrong"})
	newUser(t, wrong...).fail(1, "(SignatureDoesNotMatch)\n", "mdz", "cat", "s3://logs/app/z.mdz")

	u.fail(0, "nothing is removed", "mdz", "-d", "--rm", "s3://logs/app/z.mdz")
	_, err := os.Stat(filepath.Join(dir, "logs/app/z.mdz"))
	check(t, err)
}

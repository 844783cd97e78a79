//go:build unix

package main

import (
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/mdz/mdz/internal/testkit"
)

// examples returns the commands that a page has in its indented blocks. Those that build the
// program, and the settings for logrotate, have tests of their own.
func examples(t *testing.T, page string) (scripts []string) {
	text, err := os.ReadFile(filepath.Join("..", "..", page))
	check(t, err)
	text = regexp.MustCompile("(?s)```.*?```").ReplaceAll(text, nil)
	for _, block := range regexp.MustCompile(`(?m)(^    .*\n)+`).FindAll(text, -1) {
		if script := string(block); !strings.Contains(script, "make build") && !strings.Contains(script, "compresscmd") {
			scripts = append(scripts, script)
		}
	}
	return scripts
}

// newReader returns a user who has the files that the examples speak of.
func newReader(t *testing.T) user {
	u := newUser(t, "TZ=UTC")
	var events []byte
	for i := range 5000 {
		at := time.Date(2026, time.March, 4, 9, 0, 2*i, 0, time.UTC).Format(time.RFC3339)
		level, status, text := "info", 200, "done"
		if i == 4187 {
			level, status, text = "error", 504, "timeout"
		}
		events = fmt.Appendf(events, `{"id":%d,"time":%q,"level":%q,"http":{"status":%d},"text":%q}`+"\n", i, at, level, status, text)
	}
	book := append(testkit.Prose(1, 100_000), "\na whale\n"...)
	damaged := pack(t, book)
	damaged[len(damaged)/2] ^= 1
	for name, content := range map[string][]byte{
		"events.jsonl": events, "corpus.jsonl": events, "file.txt": book, "damaged.mdz": damaged,
		"src/slab.c": []byte("p = kmalloc(n);\n"), "app/app.log": []byte("job 77 failed\n"), "logs/old.log": book,
		"server": []byte("#!/bin/sh\necho started\n"),
	} {
		write(t, u.dir, name, content)
	}
	u.succeed("sh", "-ec", "chmod +x server; gzip logs/old.log; tar -cJf docs.tar.xz src")
	return u
}

func TestTheExamplesOfTheManualWork(t *testing.T) {
	long(t)
	for _, tool := range strings.Fields("bash jq gzip tar xz") {
		needTool(t, tool)
	}
	for page, c := range map[string]struct {
		printed []string
		// afterwards succeeds if the examples have left what they should.
		afterwards string
	}{
		"README.md": {
			[]string{`"id":2100,`, `"id":2399,`, `"timeout"}` + "\n" + `{"id":4187,`, ":a whale\n", "D235", "src/slab.c:1:p = kmalloc(n);\np = kmalloc"},
			"cmp copy.txt file.txt && cmp rescued.txt file.txt",
		},
		"docs/recipes.md": {
			[]string{"app/app.log:job 77 failed\n", `"timeout"` + "\n", "src/slab.c:1:"},
			`test "$(cat part-?.txt | wc -l)" -eq 5000 && mdz cat logs/old.log.mdz | cmp - file.txt && test ! -e logs/old.log.gz &&
			mdz grep -q started server.log.mdz && mdz grep -q kmalloc docs.tar.mdz`,
		},
	} {
		u := newReader(t)
		server := serve(t, http.FileServer(http.Dir(u.dir)).ServeHTTP)
		local := strings.NewReplacer("https://example.com", server.URL, "/var/log/app", "app")
		printed := ""
		for _, script := range examples(t, page) {
			script = local.Replace(script)
			if strings.Count(script, "://") != strings.Count(script, server.URL) {
				t.Fatalf("%s has an example with another host:\n%s", page, script)
			}
			printed += u.succeed("bash", "-eo", "pipefail", "-c", script)
		}
		for _, want := range c.printed {
			if !strings.Contains(printed, want) {
				t.Errorf("the examples of %s do not print %q", page, want)
			}
		}
		u.succeed("bash", "-c", c.afterwards)
	}
}

package main

import (
	"bytes"
	"cmp"
	"flag"
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/mdz/mdz/internal/testkit"
)

var grepCases = flag.Int("grep-cases", 60, "the number of comparisons with GNU grep on each text")

func comparisons() int {
	if testing.Short() {
		return *grepCases / 4
	}
	return *grepCases
}

func drawPattern(r *rand.Rand, text []rune, fixed bool) string {
	piece := func() string {
		at := r.IntN(len(text) - 30)
		line, _, _ := strings.Cut(string(text[at:at+1+r.IntN(1+r.IntN(25))]), "\n")
		if words := strings.Fields(line); len(words) > 2 && r.IntN(2) == 0 {
			line = words[1]
		}
		if line = strings.NewReplacer("\x00", "", "\ufffd", "").Replace(line); fixed {
			return line
		}
		return regexp.QuoteMeta(cmp.Or(line, "e"))
	}
	if fixed {
		return piece()
	}
	shapes := []string{
		"@", "@", "@", "^@", "@$", "@.*@", "@|@", "(@|@) ?", `\b@\b`, `\<@`, `@\>`, `\w+@`, "[[:upper:]]@", "@[^a-z ]", "(@)+", "(@)?@",
		"^$", "^.{70,}$", `[0-9]{4}\W`, `[[:alpha:]]{9}`, `\s\S{2}\s`,
	}
	return regexp.MustCompile("@").ReplaceAllStringFunc(shapes[r.IntN(len(shapes))], func(string) string { return piece() })
}

func drawArguments(r *rand.Rand, text []rune) []string {
	fixed := r.IntN(3) == 0
	args := []string{map[bool]string{true: "-F", false: "-E"}[fixed], "-e", drawPattern(r, text, fixed)}
	if r.IntN(5) == 0 {
		args = append(args, "-e", drawPattern(r, text, fixed))
	}
	flags := strings.Fields("-i -i -i -w -w -w -n -n -n -b -b -o -o -x -v -c -l -L -q -a -a -H -h -m2 -m0 -A1 -B2 -C1 -C0 --color=always" +
		" -2 -n1i -Z -z -I --binary-files=text --group-separator== --no-group-separator --line-buffered --colour=always")
	for range r.IntN(5) {
		args = append(args, flags[r.IntN(len(flags))])
	}
	return append(args, []string{"a", "b"}[:1+r.IntN(2)]...)
}

// isComparable leaves out the cases that docs/search.md names.
func isComparable(args []string, text []byte) bool {
	has := func(flags ...string) bool {
		return slices.ContainsFunc(args, func(arg string) bool { return slices.Contains(flags, arg) })
	}
	second := args[3] == "-e"
	if has("-w") && has("-o", "--color=always", "--colour=always") && (second || has("-x") || !regexp.MustCompile(`^\pL[\pL ]*$`).MatchString(args[2])) {
		return false
	}
	asksForWordEdge := regexp.MustCompile(`\\[b<>]`).MatchString(strings.Join(args, " "))
	withholds := !has("-a", "--binary-files=text") || has("-I")
	return utf8.Valid(text) || !asksForWordEdge && (!withholds || !has("-A1", "-B2", "-C1", "-C0", "-2", "-n1i"))
}

func TestGrepPrintsWhatGNUGrepPrints(t *testing.T) {
	needTool(t, "grep", "GNU grep")
	for seed, text := range [][]byte{
		testkit.Mixed(1, 9000),
		testkit.Prose(2, 9000),
		bytes.ReplaceAll(testkit.Prose(3, 9000), []byte("?"), []byte("\xe9")),
		bytes.ReplaceAll(testkit.Prose(4, 9000), []byte(";"), []byte("\x00")),
	} {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			t.Parallel()
			r, dir := testkit.Random(seed), t.TempDir()
			layouts := []testkit.Layout{{Level: 9}, {Code: "D235", BlockBytes: 90, SegmentBytes: 1001, MemberBytes: 2503}, {Code: "Fib3", Level: 1, BlockBytes: 200}}
			if bytes.IndexByte(text, 0) >= 0 {
				layouts[1].SegmentBytes, layouts[1].MemberBytes = 0, 0 // A NUL reaches back only within its segment.
			}
			for name, part := range map[string][]byte{"a": text, "b": text[bytes.IndexByte(text[5000:], '\n')+5001:]} {
				write(t, filepath.Join(dir, "plain"), name, part)
				for i, layout := range layouts {
					write(t, filepath.Join(dir, fmt.Sprint(i)), name, layout.Pack(t, part))
				}
			}
			for range comparisons() {
				args := drawArguments(r, []rune(string(text)))
				if !isComparable(args, text) {
					continue
				}
				where := []string{"plain", "0", "1", "1", "1", "2"}[r.IntN(6)]
				sameAsGrep(t, filepath.Join(dir, "plain"), filepath.Join(dir, where), args)
			}
		})
	}
}

// sameAsGrep runs GNU grep in one directory, and mdz grep in another.
func sameAsGrep(t *testing.T, plain, packed string, args []string) {
	t.Helper()
	want := run(t, plain, slices.Concat([]string{"grep"}, args)...)
	got := run(t, packed, slices.Concat([]string{"mdz", "grep"}, args)...)
	what := fmt.Sprintf("grep %q in %s", args, filepath.Base(packed))
	testkit.Same(t, what, got.stdout, want.stdout)
	binary := func(r result) int { return bytes.Count(bytes.ToLower(r.stderr), []byte("binary file matches")) }
	if got.status != want.status || binary(got) != binary(want) {
		t.Fatalf("%s: got status %d and %q, want %d and %q", what, got.status, got.stderr, want.status, want.stderr)
	}
}

func TestGNUParallelSpreadsCompressionAndSearch(t *testing.T) {
	needTool(t, "parallel", "GNU parallel")
	dir, text := t.TempDir(), testkit.Prose(1, 400_000)
	write(t, dir, "book", text)
	t.Setenv("HOME", dir)
	packed := run(t, dir, "parallel", "-k", "--pipepart", "--block", "100k", "-a", "book", "mdz", "compress", "-T1").stdout
	if members := bytes.Count(packed, []byte("\x89MDZ")); members < 4 {
		t.Fatalf("got %d members", members)
	}
	write(t, dir, "book.mdz", packed)
	for _, args := range [][]string{{"cat"}, {"grep", "-nb", "1914"}, {"grep", "-n", "-C1", "1914"}, {"grep", "-C0", "1914"}, {"grep", "-m99", "1914"}} {
		whole := run(t, dir, slices.Concat([]string{"mdz"}, args, []string{"book.mdz"})...).stdout
		shards := run(t, dir, slices.Concat([]string{"parallel", "-k", "mdz"}, args, strings.Fields("--shard {}/3 book.mdz ::: 1 2 3"))...).stdout
		if testkit.Same(t, fmt.Sprint(args), shards, whole); len(whole) == 0 {
			t.Errorf("%s printed nothing", args)
		}
	}
	testkit.Same(t, "text", run(t, dir, "mdz", "cat", "book.mdz").stdout, text)
}

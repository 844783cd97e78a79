// Command bench measures mdz beside its peers, as whole processes in one run, and prints Markdown tables.
//
// It takes a directory of texts, such as scripts/corpus.sh builds. A text that is .xz is unpacked first.
// Each part can be run alone, with -parts:
//
//	sizes     every text with every compressor, and as a ratio to xz
//	speed     every compressor on the main text, which is the largest unless -text names another
//	ratios    mdz against a peer for each kind of work on the main text
//	short     jobs that are mostly start-up, with their page faults
//	everyday  searches of many files, of long lines and for many patterns
//	source    the tar file in DIRECTORY/source: compressing it, and searching it with no index
//	archive   the same as an archive, with its table and index
//	logs      finding an id in each text named *.log, and in a large made-up log
//	traffic   packing, unpacking and searching a large access log and its JSON form, made up unless they are named
//	questions time windows and fields in those two
//	remote    the archive, the main text and the access log, from a server that answers late
//	tiers     unpacking and compressing with MDZ_CPU at each tier
//	memory    peak memory on 1 GB through a pipe
//
// A peer that is not installed is left out, with a note.
package main

import (
	"errors"
	"flag"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"time"
)

type options struct {
	mdz, corpus                    string
	parts                          []string
	text, plot                     string
	source, tree                   string
	accessLog, jsonLog, searchPlot string
	cache                          string
	skipped                        []string
	slow                           bool
	logMB                          int
	raceTime                       time.Duration
}

type bench struct {
	options
	// work holds all that a run makes, but for what goes to the cache.
	work  string
	texts []string
	// project is nil until a part needs it.
	project *project
	// So are these.
	access, records *trafficLog
	// slowTimes remembers the commands that take too long to be run twice.
	slowTimes map[string]result
	// notes are printed after the current part.
	notes []string
}

var parts = []struct {
	name    string
	measure func(*bench) error
}{
	{"sizes", (*bench).sizes}, {"speed", (*bench).speed}, {"ratios", (*bench).ratios}, {"short", (*bench).short},
	{"everyday", (*bench).everyday}, {"source", (*bench).sourceTar}, {"archive", (*bench).archive},
	{"logs", (*bench).logs}, {"traffic", (*bench).traffic}, {"questions", (*bench).questions},
	{"remote", (*bench).remote}, {"tiers", (*bench).processors}, {"memory", (*bench).memory},
}

func main() {
	log.SetFlags(0)
	b := bench{options: parseOptions(), slowTimes: map[string]result{}}
	if err := b.run(); err != nil {
		log.Fatal(err)
	}
}

func parseOptions() (o options) {
	var names []string
	for _, part := range parts {
		names = append(names, part.name)
	}
	chosen := flag.String("parts", strings.Join(names, ","), "what to measure")
	skipped := flag.String("skip", "", "compressors and peers to leave out, such as 'xz,zstd -19'")
	flag.StringVar(&o.mdz, "mdz", "bin/mdz", "the program to measure")
	flag.StringVar(&o.text, "text", "", "the main text")
	flag.StringVar(&o.plot, "plot", "", "draw size against speed in this SVG file")
	flag.StringVar(&o.searchPlot, "search-plot", "", "draw the time of a search against size in this SVG file")
	flag.StringVar(&o.accessLog, "access-log", "", "an access log in the combined format and UTC, in place of a made-up one")
	flag.StringVar(&o.jsonLog, "json-log", "", "JSON lines with the fields of the made-up ones, in their place")
	flag.StringVar(&o.source, "source", "", "a tar file of source code, plain or .xz, in place of the directory's")
	flag.StringVar(&o.tree, "tree", "", "where that tar file is already unpacked")
	flag.StringVar(&o.cache, "cache", "", "keep the peers' compressed files in this directory, for later runs")
	flag.BoolVar(&o.slow, "slow", false, "run xz and pixz on the source and the large logs too, which takes minutes, if the cache lacks their files")
	flag.IntVar(&o.logMB, "log-mb", 1000, "the size of the made-up log of requests, and twice that of the access log")
	flag.DurationVar(&o.raceTime, "time", 3*time.Second, "how long to repeat each comparison")
	flag.Parse()
	if flag.NArg() != 1 {
		log.Fatal("usage: bench [flags] DIRECTORY")
	}
	o.corpus = flag.Arg(0)
	o.parts = strings.Split(*chosen, ",")
	o.skipped = strings.Split(*skipped, ",")
	for _, name := range o.parts {
		if !slices.Contains(names, name) {
			log.Fatalf("no part is named %q", name)
		}
	}
	return o
}

func (b *bench) run() (err error) {
	b.work, err = os.MkdirTemp("", "mdz-bench-")
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(b.work)) }()
	if err := b.prepare(); err != nil {
		return err
	}
	printSetting()
	for _, part := range parts {
		if !slices.Contains(b.parts, part.name) {
			continue
		}
		start := time.Now()
		// One part's failure should not cost the others' figures.
		if partErr := part.measure(b); partErr != nil {
			err = errors.Join(err, fmt.Errorf("%s: %w", part.name, partErr))
		}
		b.printNotes()
		log.Printf("%s took %v", part.name, time.Since(start).Round(time.Second))
	}
	return err
}

func (b *bench) prepare() error {
	if b.cache == "" {
		b.cache = b.work
	}
	return errors.Join(
		os.MkdirAll(b.cache, 0o755),
		b.findTexts(),
		// An installed copy is found by name, as the peers are.
		words("install", b.mdz, b.in("mdz")).do(),
		os.Setenv("PATH", b.work+":"+os.Getenv("PATH")),
		os.Setenv("LC_ALL", "C.UTF-8"))
}

// in returns the path of a file in the work directory.
func (b *bench) in(name string) string { return filepath.Join(b.work, name) }

func printSetting() {
	processor := runtime.GOARCH
	if info, err := os.ReadFile("/proc/cpuinfo"); err == nil {
		if found := regexp.MustCompile(`model name\s*: (.*)`).FindSubmatch(info); found != nil {
			processor = string(found[1])
		}
	}
	fmt.Printf("%s, %d cores; %s", processor, runtime.NumCPU(), runtime.Version())
	for _, tool := range strings.Fields("gzip bzip2 bzip3 xz zstd lz4 grep rg ugrep bgzip") {
		about, _ := exec.Command(tool, "--version").CombinedOutput() // Only a label depends on it.
		if version := regexp.MustCompile(`\d+(\.\d+)+`).Find(about); version != nil {
			fmt.Printf(", %s %s", tool, version)
		}
	}
	fmt.Println()
}

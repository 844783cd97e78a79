// Command bench measures mdz beside its peers, as whole processes in one run, and prints Markdown tables.
//
// Sizes are measured on every file of a directory, unpacked first if it is .xz.
// Speed, search and memory are measured on one of them, the largest unless -text names another.
package main

import (
	"cmp"
	"errors"
	"flag"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
)

type bench struct {
	work       string // holds the compressed files
	texts      []string
	text, plot string
}

func main() {
	log.SetFlags(0)
	var b bench
	mdz := flag.String("mdz", "bin/mdz", "the program to measure")
	parts := flag.String("parts", "sizes,speed,ratios,memory", "what to measure")
	flag.StringVar(&b.text, "text", "", "the file for all but the sizes")
	flag.StringVar(&b.plot, "plot", "", "draw size against speed in this SVG file")
	if flag.Parse(); flag.NArg() != 1 {
		log.Fatal("usage: bench [flags] DIRECTORY")
	}
	if err := b.run(*mdz, flag.Arg(0), strings.Split(*parts, ",")); err != nil {
		log.Fatal(err)
	}
}

func (b *bench) run(mdz, corpus string, parts []string) (err error) {
	if b.work, err = os.MkdirTemp("", "mdz-bench-"); err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(b.work)) }()
	if err := b.findTexts(corpus); err != nil {
		return err
	}
	// An installed copy is found by name, as the peers are.
	if err := exec.Command("install", mdz, filepath.Join(b.work, "mdz")).Run(); err != nil {
		return fmt.Errorf("install %s: %w", mdz, err)
	}
	if err := errors.Join(os.Setenv("PATH", b.work+":"+os.Getenv("PATH")), os.Setenv("LC_ALL", "C.UTF-8"), printSetting()); err != nil {
		return err
	}
	measures := map[string]func() error{"sizes": b.sizes, "speed": b.speed, "ratios": b.ratios, "memory": b.memory}
	for _, part := range parts {
		if measures[part] == nil {
			return fmt.Errorf("no part is named %q", part)
		}
		if err := measures[part](); err != nil {
			return err
		}
	}
	return nil
}

func (b *bench) findTexts(corpus string) error {
	entries, err := os.ReadDir(corpus)
	largest := ""
	for _, entry := range entries {
		path := filepath.Join(corpus, entry.Name())
		if name, packed := strings.CutSuffix(entry.Name(), ".xz"); packed {
			if err := words("xz -dc", path).save(filepath.Join(b.work, name)); err != nil {
				return err
			}
			path = filepath.Join(b.work, name)
		}
		if size(path) > 0 {
			if b.texts = append(b.texts, path); size(path) > size(largest) {
				largest = path
			}
		}
	}
	if b.text = cmp.Or(b.text, largest); err == nil && b.text == "" {
		return fmt.Errorf("%s holds no text", corpus)
	}
	return err
}

// size returns 0 for anything but a regular file.
func size(path string) int64 {
	if info, err := os.Stat(path); err == nil && info.Mode().IsRegular() {
		return info.Size()
	}
	return 0
}

func printSetting() error {
	processor := runtime.GOARCH
	if info, err := os.ReadFile("/proc/cpuinfo"); err == nil {
		if found := regexp.MustCompile(`model name\s*: (.*)`).FindSubmatch(info); found != nil {
			processor = string(found[1])
		}
	}
	fmt.Printf("%s, %d cores; %s", processor, runtime.NumCPU(), runtime.Version())
	for _, tool := range strings.Fields("gzip bzip2 xz zstd lz4 grep rg ugrep bgzip") {
		if _, err := exec.LookPath(tool); err != nil {
			return fmt.Errorf("\n%s is missing; on Debian: apt-get install bzip2 xz-utils zstd lz4 ripgrep ugrep tabix time", tool)
		}
		about, _ := exec.Command(tool, "--version").CombinedOutput() // Only a label depends on it.
		fmt.Printf(", %s %s", tool, regexp.MustCompile(`\d+(\.\d+)+`).Find(about))
	}
	fmt.Println()
	return nil
}

func printHeader(title string, columns ...string) {
	fmt.Printf("\n## %s\n\n", title)
	printRow(columns...)
	fmt.Println("| --- |" + strings.Repeat(" ---: |", len(columns)-1))
}

func printRow(cells ...string) { fmt.Println("| " + strings.Join(cells, " | ") + " |") }

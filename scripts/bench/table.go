package main

import (
	"fmt"
	"slices"
	"strings"
	"time"
)

func printHeader(title string, columns ...string) {
	fmt.Printf("\n## %s\n\n", title)
	printRow(columns...)
	fmt.Println("| --- |" + strings.Repeat(" ---: |", len(columns)-1))
}

func printRow(cells ...string) { fmt.Println("| " + strings.Join(cells, " | ") + " |") }

func (b *bench) note(format string, args ...any) {
	if note := fmt.Sprintf(format, args...); !slices.Contains(b.notes, note) {
		b.notes = append(b.notes, note)
	}
}

func (b *bench) printNotes() {
	for _, note := range b.notes {
		fmt.Printf("\n%s\n", note)
	}
	b.notes = nil
}

// code keeps a pattern's marks from being read as Markdown.
func code(text string) string { return "`" + strings.ReplaceAll(text, "|", `\|`) + "`" }

func milliseconds(d time.Duration) string { return fmt.Sprintf("%.1f", d.Seconds()*1000) }

func megabytes(path string) string { return fmt.Sprintf("%.2f", float64(size(path))/1e6) }

func percent(file, text string) float64 { return 100 * float64(size(file)) / float64(size(text)) }

func twoPlaces(x float64) string { return fmt.Sprintf("%.2f", x) }

// sizeRatio returns an empty cell if there is no peer's file.
func sizeRatio(file, peerFile string) string {
	if size(peerFile) == 0 {
		return ""
	}
	return fmt.Sprintf("%.3f", float64(size(file))/float64(size(peerFile)))
}

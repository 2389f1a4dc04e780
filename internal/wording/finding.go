package wording

// Kind says what a finding is about.
type Kind string

//! Verdicts of proofs. They come from `dslx prove`, so no file gives them by being checked or tested.

catalogue! {
    Error REFUTED = "refuted" {
        summary: "The prover found arguments for which a property is false or an assertion fails.",
        example: "",
    }
    Error UNPROVED = "unproved" {
        summary: "The prover ran out of time or room, with neither a proof nor a counterexample.",
        example: "",
    }
}

//! `dslx prove --deadlock_free`

use std::collections::BTreeMap;

use dslx_diag::{Diagnostic, Span, catalogue};
use dslx_flow::{Generated, HardwareOptions};
use dslx_frame::{Error, Result, report, write_stdout};
use dslx_hir::ExprId;
use dslx_interp::WaitCause;
use dslx_ir::Pos;
use dslx_temporal::{Deadlock, Hardware, Limits, Liveness, Need, Wait, prove_deadlock_free};
use dslx_testing::Outcome;

use super::cure;
use super::proc_subject::ProcSubject;
use super::verdicts::{Waveforms, fail, unknown, watched};

pub struct DeadlockProof<'a> {
    pub subject: ProcSubject<'a>,
    pub conversion: dslx_lower::Options,
    pub options: HardwareOptions,
    /// Whether starvation may be left undecided.
    pub is_lenient: bool,
    pub waveforms: &'a Waveforms,
}

impl DeadlockProof<'_> {
    /// What `dslx build` would make if these declarations of channels stated these depths.
    pub fn build(&self, depths: &BTreeMap<ExprId, u32>) -> Result<Generated<'static>> {
        let conversion = dslx_lower::Options { depths: depths.clone(), ..self.conversion.clone() };
        let mut options = self.options.clone();
        options.codegen.has_probes = true;
        Ok(self.subject.checked.build(Some(self.subject.name), &conversion, options)?)
    }

    pub fn hardware<'a>(&'a self, generated: &'a Generated) -> Hardware<'a> {
        Hardware {
            output: &generated.output,
            clock_enable: generated.options.codegen.clock_enable.as_deref(),
            domains: &self.subject.domains,
        }
    }

    pub fn run(&self, limits: Limits) -> Result<Outcome> {
        let (subject, generated) = (&self.subject, self.build(&BTreeMap::new())?);
        report(&generated.warnings);
        let hardware = self.hardware(&generated);
        let verdict = watched(subject.name, limits, |limits| prove_deadlock_free(hardware, limits));
        match verdict.map_err(Error::input)? {
            Liveness::Proved { undecided } => self.conclude(&undecided),
            Liveness::Unknown(reason) => {
                unknown(subject.checked, subject.name, subject.span(), &reason)
            }
            Liveness::Refuted(deadlock) => {
                let diagnostic = self.describe(&generated, &deadlock);
                let diagnostic = watched(subject.name, limits, |limits| {
                    cure::suggest(self, &deadlock, diagnostic, limits)
                });
                let name = format!("{}_deadlock", subject.word());
                let diagnostic = self.waveforms.attach(
                    diagnostic,
                    subject,
                    &name,
                    deadlock.waveform.as_ref(),
                )?;
                fail(subject.checked, "REFUTED", subject.name, diagnostic, "")
            }
        }
    }

    /// For hardware in which no procs can stop for good.
    fn conclude(&self, undecided: &[Wait]) -> Result<Outcome> {
        let (subject, name) = (&self.subject, self.subject.name);
        let open = undecided.iter().map(|Wait { instance, channel, peer, .. }| {
            let peer = peer.as_ref().map_or("its other end".to_owned(), |peer| format!("`{}`", peer.0));
            format!("not decided: whether `{instance}` can wait on `{channel}` for ever while {peer} runs")
        });
        if undecided.is_empty() || self.is_lenient {
            let claim = match undecided {
                [] => "its hardware cannot deadlock",
                _ => "no procs of its hardware can stop for good",
            };
            let open = String::from_iter(open.map(|line| format!("  {line}\n")));
            return write_stdout(format!("[ PROVED  ] {name}\n  {claim}\n{open}"))
                .map(|()| Outcome::Passed);
        }
        let message = format!(
            "`{name}` is neither proved nor refuted: no procs can stop for good, but one might starve"
        );
        let diagnostic = Diagnostic::new(catalogue::prove::UNPROVED, subject.span(), message);
        let diagnostic = open
            .fold(diagnostic, Diagnostic::note)
            .help("--allow_undecided_starvation accepts what is proved");
        fail(subject.checked, "UNKNOWN", name, diagnostic, "")
    }

    fn describe(&self, generated: &Generated, deadlock: &Deadlock) -> Diagnostic {
        let subject = &self.subject;
        let span = |pos: Option<Pos>| -> Option<Span> {
            subject.design.span(generated.output.package.place(pos))
        };
        let message = format!(
            "deadlock: the hardware of `{}` can be stuck for ever, {} cycle(s) after its reset",
            subject.name, deadlock.cycles
        );
        let mut diagnostic = Diagnostic::new(catalogue::prove::REFUTED, subject.span(), message);
        for wait in &deadlock.waits {
            let cause = match wait.need {
                Need::Room(depth) => WaitCause::Sending { depth },
                Need::Value => WaitCause::Receiving,
                Need::PolledValue => WaitCause::Polling,
            };
            let (instance, channel) = (wait.instance.clone(), wait.channel.clone());
            diagnostic = dslx_interp::Wait { instance, channel, span: span(wait.pos), cause }
                .add_to(diagnostic);
            let (serves, channel) = (
                if let Need::Room(_) = wait.need { "receives from" } else { "sends on" },
                &wait.channel,
            );
            diagnostic = match &wait.peer {
                Some((peer, _)) if deadlock.waits.iter().any(|own| own.instance == *peer) => {
                    diagnostic
                }
                Some((peer, pos)) => {
                    let text = format!("`{peer}` never {serves} `{channel}` again");
                    match span(*pos) {
                        Some(span) => diagnostic.note_at(span, text),
                        None => diagnostic.note(text),
                    }
                }
                None => diagnostic.note(format!("no proc {serves} `{channel}`")),
            };
        }
        let inputs =
            subject.describe(deadlock.inputs.iter().map(|(_, name, value)| (name.as_str(), value)));
        inputs
            .into_iter()
            .fold(diagnostic, |diagnostic, inputs| diagnostic.note(format!("until then, {inputs}")))
    }
}

//! From a file to the data set that is meant, through containers that may hold one another.

use std::path::{Path, PathBuf};

use super::{Container, DataSet};
use crate::files::Input;
use crate::fortran::fault::Fault;
use crate::fortran::medium::{Encoding, Records, SAMPLE_BYTES, Sequential, Stated, code_page, encoding_doubt};
use crate::message::{Message, Note, Setting, message};
use crate::support::wording::{counted, quoted, sample};
use crate::{Error, InputError, Result};

const MAX_DEPTH: usize = 4;
/// The choice that opens no container.
pub(crate) const WHOLE: &str = "whole";
/// A tape's label keeps only this much of the end of a name.
const LABEL_NAME_LENGTH: usize = 17;

type Preference<'r> = dyn Fn(&Path, &[DataSet]) -> Result<Option<usize>> + 'r;

/// What a caller knows or wants.
#[derive(Clone, Copy)]
pub(crate) struct Request<'r> {
    /// A number or a name for each container from the outside in, with slashes between them.
    pub(crate) choice: Option<&'r str>,
    /// Where there is no choice: the index of the data set to take, if the caller can tell.
    pub(crate) prefer: &'r Preference<'r>,
    pub(crate) encoding: Option<Encoding>,
    pub(crate) records: Option<Records>,
    /// Whether a data set that is a job stays one, unless the choice goes on into it.
    pub(crate) keeps_jobs: bool,
}

/// A file, or a data set in it.
#[derive(Clone)]
pub(crate) struct Opened<'a> {
    /// For messages: `tape.aws(NAME)`.
    pub(crate) path: PathBuf,
    /// The file that it is, or is in.
    pub(crate) file: PathBuf,
    pub(crate) input: Input<'a>,
    /// As they were stated, or as the container has them.
    pub(crate) encoding: Option<Encoding>,
    pub(crate) records: Option<Records>,
    /// Why the data set is not whole. Reading it gives what there is, and then this.
    pub(crate) fault: Option<Message>,
    pub(crate) notes: Vec<Note>,
    /// The number of the data set in each container that was opened, each with a slash after it.
    pub(crate) route: String,
    /// Whether the last was a job.
    pub(crate) is_in_job: bool,
}

/// Opens containers until it comes to data. `visit` sees each of them, with the data set that is taken from it.
pub(crate) fn open<'a>(
    path: &Path,
    input: Input<'a>,
    request: Request,
    mut visit: impl FnMut(&Container, &DataSet),
) -> Result<Opened<'a>> {
    let Request { encoding, records, .. } = request;
    let (path, file, notes) = (path.to_owned(), path.to_owned(), Vec::new());
    let mut opened =
        Opened { path, file, input, encoding, records, fault: None, notes, route: String::new(), is_in_job: false };
    let mut choices = request.choice.into_iter().flat_map(|choice| choice.split('/')).map(str::trim);
    for _ in 0..=MAX_DEPTH {
        opened.input = opened.input.unpacked(&opened.path)?;
        let choice = choices.next();
        let container = match choice {
            Some(choice) if choice.eq_ignore_ascii_case(WHOLE) => return Ok(opened),
            _ if opened.is_in_job => None,
            _ => Container::open(&opened.input, opened.encoding, opened.records)
                .map_err(|fault: Fault| InputError::new(&opened.path, fault.message()))?,
        };
        match (container, choice) {
            (Some(job), None) if job.is_job() && request.keeps_jobs && opened.is_member() => {
                let data = Setting::DATA_SET.word(format!("{}{}", opened.route, program_input(&job.sets) + 1));
                opened.note(message!["it is a job, and is read with its JCL; ", data, " gives its in-stream data"]);
                return Ok(opened);
            }
            (Some(container), _) => opened.enter(&container, choice, request, &mut visit)?,
            (None, None) => return Ok(opened),
            (None, Some(_)) => {
                let cause = format!("{} is no tape, XMIT file or job, so it holds no data sets", opened.path.display());
                return Err(Error::invalid(Setting::DATA_SET, cause));
            }
        }
    }
    Err(InputError::new(&opened.path, format!("containers lie more than the limit of {MAX_DEPTH} deep")).into())
}

impl<'a> Opened<'a> {
    pub(crate) fn is_member(&self) -> bool {
        !self.route.is_empty()
    }

    /// The choice that gives the job that this is in, with its JCL.
    pub(crate) fn whole_job(&self) -> String {
        let outer = self.route.trim_end_matches('/').trim_end_matches(|last: char| last.is_ascii_digit());
        format!("{outer}{WHOLE}")
    }

    fn note(&mut self, note: impl Into<Message>) {
        self.notes.push(InputError::new(&self.path, note).message().into());
    }

    fn enter(
        &mut self,
        container: &Container<'a>,
        choice: Option<&str>,
        request: Request,
        visit: &mut impl FnMut(&Container, &DataSet),
    ) -> Result<()> {
        let (sets, (_, kind)) = (&container.sets, container.names());
        let refusal = |cause: Message| InputError::new(&self.path, cause);
        if sets.is_empty() {
            return Err(refusal(container.damage.clone().unwrap_or(message!["the {kind} holds no data set"])).into());
        }
        let preferred = match choice {
            Some(choice) => Some(find(sets, choice).map_err(|cause| refusal(cause.into()).field(Setting::DATA_SET))?),
            None => (request.prefer)(&self.path, sets)?,
        };
        let first = || sets.iter().position(|set| set.name() != super::xmit::MESSAGE_NAME).unwrap_or(0);
        let set = &sets[preferred.unwrap_or_else(|| if container.is_job() { program_input(sets) } else { first() })];
        visit(container, set);
        let is_guess = sets.len() > 1 && (preferred.is_none() || set.name().is_empty());
        if choice.is_none() && (container.is_job() || is_guess) {
            let choose = |last: &str| Setting::DATA_SET.word(format!("{}{last}", self.route));
            let other = match sets.len() {
                1 => message![choose(WHOLE), " keeps the JCL"],
                _ => message![choose("N"), " picks another"],
            };
            let (held, taken) = (counted(sets.len(), "data set"), describe(set));
            self.note(message!["the {kind} holds {held}, and {taken} is read; ", other]);
        }
        if let Some(damage) = &container.damage {
            let last = sets.len();
            self.note(message!["the {kind} is damaged after data set {last}: ", damage.clone()]);
        }
        self.path.as_mut_os_string().push(format!("({})", set.title()));
        if let Some(unread) = set.label.unread {
            return Err(InputError::new(&self.path, unread.refusal()).into());
        }
        let (packing, records, guess) = set.medium(request.records);
        guess.into_iter().for_each(|guess| self.note(guess));
        if set.label.is_unclosed {
            self.note("no tape mark ends it, so it may be cut short");
        }
        self.fault = self.fault.take().or_else(|| set.label.fault.clone());
        (self.input, self.records) = (container.member(set, packing), records);
        (self.route, self.is_in_job) = (format!("{}{}/", self.route, set.number), container.is_job());
        if container.is_job() {
            self.encoding = Some(Encoding::Utf8);
        } else if self.encoding.is_none() && set.is_surely_ebcdic() {
            self.insist_on_ebcdic();
        }
        Ok(())
    }

    /// A banner of asterisks, or a few lines of prose, may have too little to tell their encoding by.
    fn insist_on_ebcdic(&mut self) {
        let Ok(mut file) = Sequential::open(&self.input, Stated { records: self.records, ..Stated::default() }) else {
            return;
        };
        let mut sample = Vec::new();
        if file.is_binary || file.medium.encoding.is_ebcdic() || self.records.is_none() {
            return;
        }
        while sample.len() < SAMPLE_BYTES && file.advance().is_ok_and(|is_found| is_found) {
            sample.extend(file.bytes().iter().take(SAMPLE_BYTES));
        }
        let page = code_page(&sample);
        encoding_doubt(page, &page.decode(&sample)).into_iter().for_each(|doubt| self.note(doubt));
        self.encoding = Some(page);
    }
}

fn describe(set: &DataSet) -> String {
    format!("number {}{}", set.number, if set.name().is_empty() { String::new() } else { format!(", {},", set.name()) })
}

/// A job's data for its program comes after the source and the linker's orders, and Fortran reads it as unit 5.
fn program_input(sets: &[DataSet]) -> usize {
    let named = |end: &str| sets.iter().position(|set| set.name().ends_with(end));
    named("FT05F001").or_else(|| named("GO.SYSIN")).unwrap_or(sets.len() - 1)
}

/// The index of the one data set with this number, this name, or these parts in its name.
fn find(sets: &[DataSet], choice: &str) -> std::result::Result<usize, String> {
    if let Ok(number) = choice.parse::<usize>() {
        let missing = || format!("there is no data set {number}: the last is {}", sets.len());
        return (1..=sets.len()).contains(&number).then(|| number - 1).ok_or_else(missing);
    }
    let dotted = |name: &str| format!(".{}.", name.to_uppercase().replace(' ', "."));
    let wanted = dotted(choice);
    let is_same = |set: &&DataSet| {
        dotted(set.name()) == wanted
            || (set.name().len() == LABEL_NAME_LENGTH && wanted.ends_with(&dotted(set.name())[1..]))
    };
    let mut found: Vec<&DataSet> = sets.iter().filter(is_same).collect();
    if found.is_empty() {
        found = sets.iter().filter(|set| dotted(set.name()).contains(&wanted)).collect();
    }
    let listed = |sets: &mut dyn Iterator<Item = &DataSet>| {
        sample(sets.map(|set| format!("{} {}", set.number, set.name()).trim().to_owned()))
    };
    match found[..] {
        [only] => Ok(only.number - 1),
        [] => Err(format!("no data set is named {}; there are {}", quoted(choice), listed(&mut sets.iter()))),
        _ => Err(format!("{} could be {}: give the number", quoted(choice), listed(&mut found.into_iter()))),
    }
}

//! A call that Ctrl-C ends at once: it works on another thread, while the caller's waits and listens.

use crate::crew::Remote;
use crate::raised;
use crate::solution::Solution;
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use roundel::Progress;
use roundel_io::file::Files;
use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex};
use std::time::Duration;

const POLL: Duration = Duration::from_millis(50);
/// How long an interrupted call waits for its work to end. After that, the work ends by itself.
const WINDING_DOWN: Duration = Duration::from_millis(200);

/// Does some work, and `listen`s while it waits. The work's flag is raised once that says to stop, or fails.
pub fn interruptibly<T: Send + 'static>(
    py: Python<'_>,
    work: impl FnOnce(&AtomicBool) -> T + Send + 'static,
    mut listen: impl FnMut() -> PyResult<bool>,
) -> PyResult<T> {
    let (stop, (sender, mut result)) = (Arc::new(AtomicBool::new(false)), mpsc::channel());
    let flag = Arc::clone(&stop);
    std::thread::Builder::new().stack_size(16 << 20).spawn(move || drop(sender.send(work(&flag))))?;
    loop {
        let waiting = &mut result;
        match py.detach(move || waiting.recv_timeout(POLL)) {
            Ok(done) => return Ok(done),
            Err(RecvTimeoutError::Disconnected) => {
                return Err(PyRuntimeError::new_err("a bug in roundel ended the call"));
            }
            Err(RecvTimeoutError::Timeout) => {}
        }
        let verdict = py.check_signals().and_then(|()| listen());
        stop.fetch_or(!matches!(verdict, Ok(true)), Ordering::Relaxed);
        if let Err(error) = verdict {
            py.detach(move || drop(result.recv_timeout(WINDING_DOWN)));
            return Err(error);
        }
    }
}

/// A job with its options.
#[pyclass(frozen, module = "roundel._core")]
pub struct Call {
    call: Arc<roundel_cli::call::Call>,
    proves: bool,
}

#[pymethods]
impl Call {
    #[new]
    fn new(
        py: Python<'_>,
        flags: Vec<String>,
        proves: bool,
        held: BTreeMap<PathBuf, String>,
        start: Option<&Solution>,
    ) -> PyResult<Self> {
        let files =
            Files { held: held.into_iter().map(|(name, text)| (name, text.into())).collect(), sealed: false };
        let (small, start) = (
            files.held.values().all(|text| text.len() < 1 << 16),
            start.map(|start| start.0.as_ref().clone()),
        );
        let read = move |_: &AtomicBool| roundel_cli::call::read(flags, proves, files, start);
        let call = if small {
            py.detach(|| read(&AtomicBool::default()))
        } else {
            interruptibly(py, read, || Ok(true))?
        };
        Ok(Self { call: Arc::new(call.map_err(raised)?), proves })
    }

    #[getter]
    fn notes(&self) -> Vec<String> {
        self.call.notes.clone()
    }

    /// The text of the job, once it is known to be valid.
    fn job(&self) -> PyResult<String> {
        let job = &self.call.job;
        roundel_job::spec::Spec::new(job)
            .and_then(|spec| roundel_engine::check(job, &spec))
            .map_err(raised)?;
        Ok(job.to_json())
    }

    fn run(
        &self,
        py: Python<'_>,
        progress: Option<Bound<'_, PyAny>>,
        crew: Option<Py<PyAny>>,
    ) -> PyResult<Solution> {
        let (call, proves, latest) = (Arc::clone(&self.call), self.proves, Arc::new(Mutex::new(None)));
        let reports = Arc::clone(&latest);
        let work = move |stop: &AtomicBool| {
            let mut observer = |progress: &Progress| {
                let _ = reports.lock().map(|mut latest| *latest = Some(progress.clone()));
                !stop.load(Ordering::Relaxed)
            };
            let (job, crew) = (call.job.clone(), crew.map(Remote));
            if proves {
                roundel_engine::prove_by(
                    job,
                    &call.options,
                    &mut observer,
                    crew.as_ref().map(|crew| crew as _),
                )
            } else {
                roundel_engine::pack(job, &call.options, &mut observer)
            }
        };
        let listen = || match progress.as_ref().zip(latest.lock().ok().and_then(|mut latest| latest.take())) {
            Some((progress, Progress { seconds, iterations, value, bound, done, remaining, .. })) => {
                progress.call1((seconds, iterations, value, bound, done, remaining))?.is_truthy()
            }
            None => Ok(true),
        };
        interruptibly(py, work, listen)?.map(Solution::from).map_err(raised)
    }
}

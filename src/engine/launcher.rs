//! Recognising an MPI launcher, and starting one.

use crate::base::error::Error;

/// What a launcher's environment says of this process.
#[derive(Clone, Copy, Debug)]
pub struct Launch {
    pub rank: usize,
    /// 1 where the launcher does not say.
    #[cfg(feature = "mpi")]
    pub ranks: usize,
}

impl Launch {
    pub fn detect() -> Option<Self> {
        let first_of = |names: &[&str]| {
            names.iter().find_map(|name| std::env::var(name).ok()?.parse::<usize>().ok())
        };
        // A batch script has SLURM_PROCID too; only the tasks of a job step have a step's size.
        let slurm_rank = || {
            first_of(&["SLURM_STEP_NUM_TASKS"]).filter(|&tasks| tasks > 1)?;
            first_of(&["SLURM_PROCID"])
        };
        Some(Self {
            rank: first_of(&["OMPI_COMM_WORLD_RANK", "PMI_RANK", "PMIX_RANK"])
                .or_else(slurm_rank)?,
            #[cfg(feature = "mpi")]
            ranks: first_of(&["OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS"])
                .unwrap_or(1),
        })
    }
}

#[cfg(not(feature = "mpi"))]
pub fn built_without_mpi() -> Error {
    Error::input(
        "this build has no MPI, so it can't run on several ranks. Start it alone to use threads, \
         or run `make deps` and build it again",
    )
}

/// The MPI library that this program was built against.
#[cfg(feature = "mpi")]
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Library {
    OpenMpi,
    Mpich,
}

#[cfg(feature = "mpi")]
impl Library {
    pub fn linked() -> Self {
        let version = mpi::environment::library_version().unwrap_or_default();
        if version.contains("Open MPI") { Self::OpenMpi } else { Self::Mpich }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::OpenMpi => "Open MPI",
            Self::Mpich => "MPICH",
        }
    }

    /// Debian installs each library's launcher under a name of its own; Fedora keeps it off the path.
    fn launchers(self) -> [&'static str; 4] {
        match self {
            Self::OpenMpi => {
                ["mpirun.openmpi", "mpirun", "mpiexec", "/usr/lib64/openmpi/bin/mpirun"]
            }
            Self::Mpich => ["mpirun.mpich", "mpirun", "mpiexec", "/usr/lib64/mpich/bin/mpirun"],
        }
    }
}

/// Replaces this process by a launcher that runs it, with the same arguments, on `ranks` ranks.
/// It returns only if that fails.
#[cfg(feature = "mpi")]
pub fn relaunch(ranks: usize) -> Error {
    use std::os::unix::process::CommandExt;

    let program = match std::env::current_exe() {
        Ok(program) => program,
        Err(error) => return Error::failure(format!("can't find this program's file: {error}")),
    };
    let library = Library::linked();
    for launcher in library.launchers() {
        let mut command = std::process::Command::new(launcher);
        if library == Library::OpenMpi {
            // --quiet keeps the launcher from following our one error with a page of its own.
            command.args(["--oversubscribe", "--quiet", "--bind-to", "none"]);
            if rustix::process::geteuid().is_root() {
                command.arg("--allow-run-as-root");
            }
        }
        command.args(["-n", &ranks.to_string()]).arg(&program).args(std::env::args_os().skip(1));
        let error = command.exec();
        if error.kind() != std::io::ErrorKind::NotFound {
            return Error::failure(format!("can't start {launcher}: {error}"));
        }
    }
    Error::failure(format!(
        "--ranks needs {}'s mpirun, which is not installed; `make deps` adds it",
        library.name()
    ))
}

#[cfg(not(feature = "mpi"))]
pub fn relaunch(_: usize) -> Error {
    built_without_mpi()
}

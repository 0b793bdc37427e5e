fn main() -> std::process::ExitCode {
    mcexplore::main()
}

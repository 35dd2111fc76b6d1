fn main() -> std::process::ExitCode {
    mixfix::run()
}

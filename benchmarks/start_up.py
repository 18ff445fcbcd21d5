"""How soon `--help` and `check` answer, as the best of three: python benchmarks/start_up.py"""

from measuring import measure

from heatwright.pipeline.bundle import examples

if __name__ == "__main__":
    commands = {"--help": ["--help"]} | {f"check {name}": ["check", path] for name, path in examples().items()}
    for title, arguments in commands.items():
        best = min((measure("-m", "heatwright", *arguments) for _ in range(3)), key=lambda run: run.wall_s)
        print(f"{title:24} {best.wall_s:5.2f} s wall, {best.cpu_s:5.2f} s CPU")

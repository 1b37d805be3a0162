from service.runtime.workspace import sweep, workspace


def test_a_sweep_spares_folders_that_are_in_use_or_not_ours(tmp_path):
    (tmp_path / ("0" * 32) / "files").mkdir(parents=True)
    (tmp_path / "other" / "files").mkdir(parents=True)
    with workspace(tmp_path) as folder:
        sweep(tmp_path)
        assert set(tmp_path.iterdir()) == {folder.parent, tmp_path / "other"}

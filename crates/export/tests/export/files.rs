use std::fs;

use inkcurve_export as export;
use inkcurve_export::{Format, Options, PdfWriter, WorldFile};
use tempfile::tempdir;

use crate::drawings::{noise, sample, written};

#[test]
fn bytes_do_not_depend_on_the_threads() {
    let drawing = noise(200, 1);
    for &format in Format::ALL {
        let [one, five] = [1, 5].map(|threads| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            pool.install(|| written(&drawing, format, &Options::default()))
        });
        assert!(one == five, "{format}");
    }
}

#[test]
fn a_full_disk_is_an_error_in_every_format() {
    for &format in Format::ALL {
        let mut room = vec![0; written(&sample(), format, &Options::default()).len() - 1];
        assert!(export::write(&sample(), format, &Options::default(), &mut room[..]).is_err(), "{format}");
    }
}

#[test]
fn a_pdf_needs_a_page() {
    assert!(PdfWriter::new(Vec::new()).unwrap().finish().is_err());
}

#[test]
fn saving_and_loading_name_the_file_that_fails() {
    let folder = tempdir().unwrap();
    let save = |name: &str| export::save(&sample(), folder.path().join(name), &Options::default());
    let load = |name: &str| export::load(folder.path().join(name));
    save("a.json").and(save("a.svg")).unwrap();
    assert_eq!(load("a.json").unwrap(), sample());
    for name in ["a.bmp", "missing/a.svg"] {
        assert!(save(name).unwrap_err().to_string().contains(name));
    }
    assert!(load("a.svg").unwrap_err().to_string().contains("a.svg: not a valid drawing"));
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 2);
}

#[cfg(unix)]
#[test]
fn a_link_to_a_file_that_is_yet_to_be_is_followed() {
    let folder = tempdir().unwrap();
    std::os::unix::fs::symlink("later.json", folder.path().join("link.json")).unwrap();
    export::save(&sample(), folder.path().join("link.json"), &Options::default()).unwrap();
    assert_eq!(export::load(folder.path().join("later.json")).unwrap(), sample());
}

#[cfg(unix)]
#[test]
fn links_and_permissions_are_kept() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let folder = tempdir().unwrap();
    let [private, link, plain, new] =
        ["private.svg", "link.svg", "plain", "new.svg"].map(|name| folder.path().join(name));
    fs::write(&private, "old").and(fs::write(&plain, "")).unwrap();
    fs::set_permissions(&private, fs::Permissions::from_mode(0o640)).and(symlink(&private, &link)).unwrap();
    for path in [&link, &new] {
        export::save(&sample(), path, &Options::default()).unwrap();
    }
    let mode = |path| fs::metadata(path).unwrap().permissions().mode() & 0o777;
    assert!(link.is_symlink() && fs::read(&private).unwrap().starts_with(b"<svg"));
    assert_eq!([mode(&private), mode(&new)], [0o640, mode(&plain)]);
}

#[test]
fn a_world_file_is_found_under_each_of_its_names() {
    for (image, world) in
        [("a.tif", "a.tfw"), ("a.b.png", "a.b.pngw"), ("a.jpeg", "a.jgw"), ("A.TIF", "A.TFW"), ("a", "a.wld")]
    {
        let folder = tempdir().unwrap();
        let beside = || WorldFile::beside(folder.path().join(image));
        assert_eq!(beside().unwrap(), None);
        fs::write(folder.path().join(world), "\u{feff}2\n0\n0\n-2\n10\n20\n").unwrap();
        assert_eq!(beside().unwrap().unwrap().lines(), [2.0, 0.0, 0.0, -2.0, 10.0, 20.0]);
        fs::write(folder.path().join(world), "2\n0\n").unwrap();
        assert!(beside().unwrap_err().to_string().to_lowercase().contains(&world.to_lowercase()));
    }
}

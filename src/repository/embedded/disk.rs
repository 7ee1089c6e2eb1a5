//! The table on disk: sled, with a marker that names the format.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use super::table::{Changes, Row, Table};
use crate::Error;

/// Another version of sled would open these files as an empty store, without an error.
const MARKER: &str = "FORMAT";
const FORMAT: &str = "trilby store 1";
const CACHE_BYTES: u64 = 32 << 20;

pub struct Disk {
    sled: sled::Db,
    folder: PathBuf,
}

impl Disk {
    pub fn open(data: &Path) -> Result<Self, Error> {
        let folder = data.join("sled");
        match fs::read_to_string(data.join(MARKER)) {
            Ok(format) if format.trim() != FORMAT => Err(format!(
                "the store's format is {}, but this version of Trilby reads `{FORMAT}`",
                crate::xacml::quoted(format.trim())
            )),
            Ok(_) if !folder.join("db").exists() => {
                Err("the store's files are missing; restore them, or import an export into a new folder".to_owned())
            }
            Ok(_) => Self::open_sled(folder).map_err(|cause| cause.to_string()),
            Err(cause) if cause.kind() == io::ErrorKind::NotFound => {
                Err(format!("there is no store here (no {MARKER} file); `trilby import` makes one"))
            }
            Err(cause) => Err(cause.to_string()),
        }
        .map_err(|cause| Error::about(data, cause))
    }

    /// Makes a store first if `data` is absent or empty.
    pub fn open_or_create(data: &Path) -> Result<Self, Error> {
        // A mounted volume begins with `lost+found`.
        let is_data = |entry: io::Result<fs::DirEntry>| {
            entry.is_ok_and(|entry| {
                entry.file_name() != "lost+found" && !entry.file_name().as_encoded_bytes().starts_with(b".")
            })
        };
        match fs::read_dir(data).map(|mut entries| entries.any(is_data)) {
            Ok(true) if !data.join(MARKER).exists() => {
                Err(Error::about(data, format!("the folder is neither empty nor a store (no {MARKER} file)")))
            }
            Ok(true) => Self::open(data),
            _ => Self::create(data).map_err(|cause| Error::about(data, cause)),
        }
    }

    fn create(data: &Path) -> io::Result<Self> {
        fs::create_dir_all(data)?;
        let disk = Self::open_sled(data.join("sled"))?;
        disk.sync()?;
        fs::write(data.join(MARKER), format!("{FORMAT}\n"))?;
        sync(&data.join(MARKER))?;
        sync(data)?;
        Ok(disk)
    }

    fn open_sled(folder: PathBuf) -> io::Result<Self> {
        match sled::Config::new().path(&folder).cache_capacity(CACHE_BYTES).flush_every_ms(None).open() {
            Ok(sled) => Ok(Self { sled, folder }),
            Err(sled::Error::Io(cause)) if cause.to_string().contains("could not acquire lock") => {
                Err(io::Error::other("another process has the store open; stop it, or ask it with --endpoint"))
            }
            Err(cause) => Err(cause.into()),
        }
    }

    /// sled's `flush` is no fsync, and it does not sync the files that large values go to.
    fn sync(&self) -> io::Result<()> {
        self.sled.flush()?;
        let blobs = self.folder.join("blobs");
        fs::read_dir(&blobs)?.try_for_each(|blob| sync(&blob?.path()))?;
        [blobs, self.folder.join("db"), self.folder.join("conf"), self.folder.clone()]
            .iter()
            .try_for_each(|file| sync(file))
    }
}

fn sync(file: &Path) -> io::Result<()> {
    // sled deletes old blobs in the background, and only Unix can sync a folder.
    match File::open(file) {
        Ok(file) if cfg!(unix) => file.sync_all(),
        Err(cause) if cfg!(unix) && cause.kind() != io::ErrorKind::NotFound => Err(cause),
        _ => Ok(()),
    }
}

impl Table for Disk {
    fn get(&self, key: &str) -> io::Result<Option<String>> {
        self.sled.get(key)?.map(|value| text(&value)).transpose()
    }

    fn after(&self, key: &str) -> io::Result<Option<Row>> {
        self.sled.get_gt(key)?.map(|(key, value)| Ok((text(&key)?, text(&value)?))).transpose()
    }

    fn write(&self, changes: Changes, replaces: bool) -> io::Result<()> {
        let mut batch = sled::Batch::default();
        if replaces {
            self.sled.iter().keys().try_for_each(|key| key.map(|key| batch.remove(key)))?;
        }
        for (key, value) in changes {
            match value {
                Some(value) => batch.insert(key.as_str(), value.as_str()),
                None => batch.remove(key.as_str()),
            }
        }
        self.sled.apply_batch(batch)?;
        self.sync()
    }
}

fn text(bytes: &[u8]) -> io::Result<String> {
    str::from_utf8(bytes).map(str::to_owned).map_err(io::Error::other)
}

#error ".cproject excludes this folder"

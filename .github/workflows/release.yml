# A tag such as v0.2.0 makes a draft release with the packages and the zips. This has never run: see docs/install.md.
name: Release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

jobs:
  packages:
    strategy:
      fail-fast: false
      matrix:
        system: ["debian:12", "debian:13", "ubuntu:24.04"]
        runner: [ubuntu-24.04, ubuntu-24.04-arm]
    runs-on: ${{ matrix.runner }}
    container: ${{ matrix.system }}
    steps:
      - uses: actions/checkout@v4
      - name: Build, install, use and remove the packages
        run: |
          # Ubuntu's image would leave out the samples.
          rm -f /etc/dpkg/dpkg.cfg.d/excludes
          scripts/lib/test-packages
      - name: Put the system into their names
        env:
          SYSTEM: ${{ matrix.system }}
        shell: bash
        run: |
          cd /opt/packages
          for package in *.deb; do
            mv "$package" "${package%.deb}.${SYSTEM/:/-}.deb"
          done
      - uses: actions/upload-artifact@v4
        with:
          name: packages-${{ strategy.job-index }}
          path: /opt/packages/*.deb
          if-no-files-found: error

  zips:
    runs-on: ubuntu-24.04
    # scripts/windows mounts a root of its own, which it takes from this system's mirror.
    container:
      image: debian:12
      options: --privileged
    steps:
      - run: apt-get update && apt-get install --yes --no-install-recommends ca-certificates
      - uses: actions/checkout@v4
      - uses: mamba-org/setup-micromamba@v2
        with:
          init-shell: none
      - run: scripts/windows
      - uses: actions/upload-artifact@v4
        with:
          name: zips
          path: build/*.zip
          if-no-files-found: error

  windows:
    needs: zips
    runs-on: windows-latest
    steps:
      - uses: actions/download-artifact@v4
        with:
          name: zips
      - name: Run Wireshark's official installer
        run: choco install wireshark --yes --no-progress
      - name: Unpack the zip for its series, and open the sample log
        shell: pwsh
        run: |
          $tshark = "$env:ProgramFiles\Wireshark\tshark.exe"
          $folder = "$env:APPDATA\Wireshark"
          $series = [regex]::Match((& $tshark --version)[0], '\d+\.\d+').Value
          Expand-Archive (Get-Item "fieldtap-*-wireshark-$series-windows-x64.zip") $folder -Force
          $log = "$folder\fieldtap\captures\openhab.log"
          & "$folder\extcap\fieldtap.exe" import $log -o imported.pcapng
          foreach ($file in $log, "imported.pcapng") {
            $shown = & $tshark -C fieldtap -r $file | Out-String
            $shown
            if ($LASTEXITCODE -ne 0 -or -not $shown.Contains("A5-02-05: 21.6")) { throw "$file is not decoded" }
          }

  release:
    if: github.ref_type == 'tag'
    needs: [packages, windows]
    runs-on: ubuntu-24.04
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          merge-multiple: true
      - env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
        run: |
          sha256sum -- *.deb *.zip >SHA256SUMS
          gh release create "$GITHUB_REF_NAME" --draft --title "fieldtap ${GITHUB_REF_NAME#v}" --notes "See CHANGELOG.md." \
            ./*.deb ./*.zip SHA256SUMS

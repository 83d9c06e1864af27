/** The picture's CSS. It uses no custom properties, because image viewers other than browsers ignore them. */
export const PICTURE_STYLE: string = `
.picture{font-family:system-ui,"Segoe UI",Helvetica,Arial,sans-serif;font-size:12px}
.picture.fluid{font-size:15px}
.picture text{fill:#1c2430}
.picture .paper{fill:#fff}
.picture .heading{font-size:1.35em;font-weight:700}
.picture .note{fill:#566173}
.picture .road{fill:none;stroke:#d9dee6}
.picture .price{fill:#f59e0b}
.picture .route{fill:none;stroke:#1857c9;stroke-width:4;stroke-linejoin:round;stroke-linecap:round}
.picture .visited{fill:none;stroke:#1857c9;stroke-width:2.5}
.picture .paid{font-weight:700}
.picture .mark{fill:#1857c9}
.picture .tag{fill:#fff;font-size:11px;font-weight:700}
@media(prefers-color-scheme:dark){
.picture text{fill:#eef1f6}
.picture .paper{fill:#171c25}
.picture .note{fill:#a3aebf}
.picture .road{stroke:#343d4c}
.picture .price{fill:#a8500a}
.picture .route,.picture .visited{stroke:#7db1ff}
.picture .mark{fill:#7db1ff}
.picture .tag{fill:#0e1219}
}`;
